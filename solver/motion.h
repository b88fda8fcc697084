/* The motion at a tube's feet, from the ranks in whose slabs they lie. Every rank takes part in
 *
 *     motion_begin;  motion_ask for some tubes;  motion_answer;  motion_take for the same tubes. */
#ifndef VELUM_SOLVER_MOTION_H
#define VELUM_SOLVER_MOTION_H

#include "core/mail.h"
#include "levelset/tube.h"
#include "solver/fluid.h"

void motion_begin(Mail *mail);
void motion_ask(Mail *mail, const Fluid *fluid, const Tube *tube);
void motion_answer(Mail *mail, const Fluid *fluid);
void motion_take(Mail *mail, const Fluid *fluid, const Tube *tube, const Motion *motion);

#endif
