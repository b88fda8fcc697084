"""The command as a user meets it: files, films, names, broken runs and mistakes."""

import shutil
import subprocess
import sys
from xml.etree import ElementTree

import h5py
import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image, ImageSequence

from velum_plot import Plane, animation, style
from velum_plot.cli import main


def test_the_command_needs_no_display_and_names_its_picture(copy_of):
    folder = copy_of("micro").folder
    command = [sys.executable, "-m", "velum_plot", "force", folder]
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("DISPLAY", raising=False)
        patch.setenv("MPLBACKEND", "TkAgg")
        result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stdout == f"Wrote {folder}/force.png\n"
    assert Image.open(folder / "force.png").format == "PNG"


@pytest.mark.parametrize(("name", "start"), [("a.PDF", b"%PDF"), ("new/a.svg", b"<?xml")])
def test_the_extension_gives_the_format(runs, tmp_path, name, start):
    assert main(["velocity", str(runs("cavity").folder), "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("kind", ["history", "stretch", "shapes", "force"])
def test_names_stay_text(copy_of, plot, tmp_path, kind):
    names = ["_a$b_c$ & d", r"été $\frac{$ <5%>"]
    figure = plot(kind, *(copy_of("micro", name) for name in names))
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(tmp_path / "a.svg")
    texts = [
        each.text or "" for each in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")
    ]
    assert all(any(text.startswith(name) for text in texts) for name in names)


def test_runs_of_one_name_are_told_apart(copy_of, plot):
    first, second = copy_of("micro", "a/run"), copy_of("micro", "b/run")

    def legend(*options):
        [ax] = plot("stretch", first, second, *options).axes
        return [text.get_text()[-5:] for text in ax.get_legend().get_texts()]

    assert legend() == ["a/run", "b/run"]
    assert legend("--label", "soft", "--label", "stiff") == ["soft", "stiff"]


@pytest.mark.parametrize(
    ("name", "panels"), [("periodic", 9), ("cavity", 6), ("micro", 6), ("sphere", 10)]
)
def test_an_overview_shows_what_the_run_has(copy_of, plot, name, panels):
    figure = plot("overview", copy_of(name, "$1_$"))
    assert len(figure.axes) == panels
    assert all(ax.has_data() for ax in figure.axes)
    assert figure.texts[0].get_text() == r"\$1_\$"


@pytest.mark.parametrize(
    "line",
    [
        "overview periodic",
        "stretch ellipse periodic --time 0 --time 0.5",
        "shapes ellipse periodic",
        f"tension ellipse periodic --label {'long' * 10} --label b --time 0 --time 0.5",
    ],
)
def test_legends_cover_nothing(runs, plot, line):
    figure = plot(*(runs(w) if w in ("ellipse", "periodic") else w for w in line.split()))
    figure.draw_without_rendering()
    legends = [ax.get_legend().get_window_extent() for ax in figure.axes if ax.get_legend()]
    parts = [part for ax in figure.axes for part in (ax, ax.xaxis.label, ax.yaxis.label, ax.title)]
    assert legends
    for box in legends:
        assert box.count_overlaps([part.get_window_extent() for part in parts] + legends) == 1


def test_a_film_keeps_its_scale_and_its_place(runs):
    planes = [Plane(snapshot) for snapshot in runs("ellipse").snapshots()][::2]
    strongest = max(np.linalg.norm(plane.field("force"), axis=-1).max() for plane in planes)
    seen = []
    for figure, plane in zip(animation.frames(planes, "force", planes[0].box), planes, strict=True):
        [ax], [bar] = figure.axes, figure.artists
        figure.draw_without_rendering()
        seen.append((ax.images[0].get_clim(), ax.get_position().bounds, len(ax.child_axes)))
        assert (ax.get_title(), bar.get_width()) == (plane.caption, plane.snapshot.time / 2)
        assert figure.bbox.contains(*ax.get_tightbbox().max)
        assert figure.bbox.contains(*ax.get_tightbbox().min)
    assert len(set(seen)) == 1 and seen[0][0] == (0, strongest)


def test_a_gif_has_each_snapshot_in_true_colours(runs, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    film = tmp_path / "a.gif"
    assert main(["animate", str(runs("periodic").folder), "-o", str(film), "--fps", "4"]) == 0
    assert capsys.readouterr().err.endswith("#] frame 3 of 3\n")
    frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(Image.open(film))]
    assert [frame.info["duration"] for frame in frames] == [250] * 3
    commonest = [colour for _, colour in sorted(frames[-1].getcolors())[-2:]]
    zero = style.SEQUENTIAL(0.0, bytes=True)[:3]
    np.testing.assert_allclose(sorted(commonest), [zero, (255, 255, 255)], atol=3)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_an_mp4_has_each_snapshot(runs, tmp_path):
    assert main(["animate", str(runs("periodic").folder), "-o", str(tmp_path / "a.mp4")]) == 0
    subprocess.run(["ffmpeg", "-loglevel", "error", "-i", "a.mp4", "%d.png"], cwd=tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == 3


def test_drafts_and_damaged_snapshots_are_passed_over(copy_of, capsys):
    run = copy_of("ellipse")
    last = run.snapshot().path
    last.write_bytes(last.read_bytes()[:1000])
    last.with_name(".000005.h5").write_bytes(b"half")
    with pytest.warns(UserWarning, match=r"000004\.h5 is damaged"):
        assert run.times.tolist() == [0, 0.5, 1, 1.5]
    assert main(["stretch", str(run.folder)]) == 0
    assert capsys.readouterr().err == (
        f"velum-plot: warning: {last} is damaged, or is not a snapshot; it is passed over\n"
    )


def test_a_lost_membrane_leaves_the_others_to_be_seen(copy_of, plot):
    run = copy_of("periodic")
    with h5py.File(run.snapshot().path, "r+") as file:
        for name in ("contour", "stretch", "tension", "curvature"):
            file["membranes/0"][name] = file["membranes/0"].pop(name)[:0]
    [ax] = plot("force", run, "--tube").axes
    assert np.mean(ax.get_xlim()) == pytest.approx(4, abs=0.01)
    [ax] = plot("tension", run).axes
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["membrane 1"]


def test_a_run_is_seen_to_grow(copy_of, velum):
    run = copy_of("micro")
    assert len(run.times) == 2
    subprocess.run([velum, "restart", run.folder, "--set", "time.end=2e-5", "--quiet"], check=True)
    assert run.snapshot().time == run.history["time"][-1] == 2e-5


def test_only_the_snapshot_asked_for_is_loaded(runs, plot, monkeypatch):
    run, loaded, read = runs("cavity"), set(), h5py.Dataset.__getitem__

    def spy(dataset, where):
        loaded.add((dataset.file.filename[-9:], dataset.name))
        return read(dataset, where)

    monkeypatch.setattr(h5py.Dataset, "__getitem__", spy)
    plot("pressure", run, "--time", 0.0333)
    assert loaded == {("000001.h5", "/pressure")}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("force elipse", "there is no folder elipse; runs in ./: cavity, ellipse, micro"),
        ("force .", "not a run's folder"),
        ("force ellipse.cfg", "is a file: give a run's folder"),
        ("force ellipse --time 0.7", "the nearest is 0.5, of 0, 0.5, 1, 1.5, 2"),
        ("force micro --time 3e-6", "the nearest is 0, of 0, 1e-05"),
        ("force ellipse --time nan", "invalid number"),
        ("pressure micro", "has no pressure; its fields: force, phi"),
        ("phi cavity", "has no membrane; its fields: force, velocity, pressure"),
        ("stretch cavity", "has no membrane"),
        ("shapes cavity", "has no membrane"),
        ("stretch ellipse --membrane -1", "has no membrane -1; its membranes: 0"),
        ("history ellipse --membrane 3", "has no membrane 3; its membranes: 0"),
        ("history cavity --column area", "kinetic_energy, max_speed"),
        ("history ellipse --reference none.csv", "cannot read none.csv"),
        ("history ellipse --reference cavity/history.csv --column drift", "has no drift"),
        ("force ellipse --component z", "a 2D run has no force_z"),
        ("force ellipse --slice z", "is 2D"),
        ("surface ellipse", "is 2D"),
        ("stretch ellipse sphere", "is 3D"),
        ("force sphere --slice w", "x, y or z"),
        ("force sphere --slice z=4", "spans 0 to 3.5"),
        ("force ellipse -o a.doc", ".png, .pdf, .svg"),
        ("force ellipse --range 2 1", "the low value"),
        ("animate ellipse --field heat", "its quantities: force, force_x"),
        ("animate ellipse -o a.mp4", "needs ffmpeg"),
        ("paper --velum nowhere", "there is no program nowhere"),
        ("heat ellipse", "invalid choice"),
    ],
)
def test_a_mistake_gets_one_line(runs, capsys, monkeypatch, line, words):
    [run, *_] = map(runs, ("cavity", "ellipse", "micro", "sphere"))
    monkeypatch.chdir(run.folder.parent)
    monkeypatch.setenv("PATH", "")
    assert main(line.split()) == 2
    [message] = capsys.readouterr().err.splitlines()
    assert message.startswith("velum-plot: ") and words in message


@pytest.mark.parametrize("given", ["shear.cfg", "cases/shear.cfg", "shear", "."])
def test_the_runs_under_runs_are_named(copy_of, tmp_path, capsys, monkeypatch, given):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases").mkdir()
    for name in ("shear.cfg", "cases/shear.cfg"):
        (tmp_path / name).touch()
    assert main(["force", given]) == 2
    assert "runs in" not in capsys.readouterr().err
    for name in ("runs/shear", "runs/fine"):
        copy_of("micro", name)
    assert main(["force", given]) == 2
    names = "fine, shear" if given == "." else "shear, fine"
    assert capsys.readouterr().err.endswith(f"; runs in runs/: {names}\n")


def test_a_file_that_cannot_be_written_is_the_systems_failure(runs, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["stretch", str(runs("micro").folder), "-o", str(tmp_path / "file/a.png")]) == 1
    assert capsys.readouterr().err == f"velum-plot: {tmp_path}/file: File exists\n"
