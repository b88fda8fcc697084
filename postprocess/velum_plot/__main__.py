"""`python -m velum_plot` is the `velum-plot` command."""

import sys

from .cli import main

sys.exit(main())
