#!/bin/sh
# Needs adomian-gen and a C compiler.
set -e
adomian-gen solve "u_t + 6*u*u_x + u_xxx = 0; u(x,0) = 2*sech(x)^2" --terms 12 --emit kdv.h >components.txt
cc main.c -o main -lm
./main
