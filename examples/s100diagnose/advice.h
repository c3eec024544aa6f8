/* Says how to tell apart suspects that explain a text equally well. */
#ifndef ADVICE_H
#define ADVICE_H

#include "suspects.h"

void advise(const machine *setup, const suspect *tied, size_t count);

#endif
