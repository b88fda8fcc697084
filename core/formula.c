#include "core/formula.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

struct Formula {
    muParserHandle_t parser;
    int count;
    double values[MOST_VARIABLES];
};

/* muParser reads a formula when it first evaluates it. */
velum_status formula_create(const char *text, const char *const *variables, int count,
                            Formula **formula, velum_error *error) {
    Formula *f = calloc(1, sizeof *f);
    if (!f)
        return OUT_OF_MEMORY(error);
    f->parser = mupCreate(muBASETYPE_FLOAT);
    f->count = count;
    mupDefineConst(f->parser, "pi", M_PI);
    for (int k = 0; k < count; k++)
        mupDefineVar(f->parser, variables[k], &f->values[k]);
    mupSetExpr(f->parser, text);
    mupEval(f->parser);
    if (mupError(f->parser)) {
        error_set(error, "%s", mupGetErrorMsg(f->parser));
        formula_destroy(f);
        return VELUM_BAD_INPUT;
    }
    *formula = f;
    return VELUM_OK;
}

void formula_destroy(Formula *formula) {
    if (formula)
        mupRelease(formula->parser);
    free(formula);
}

double formula_value(Formula *formula, const double *values) {
    memcpy(formula->values, values, formula->count * sizeof *values);
    return mupEval(formula->parser);
}
