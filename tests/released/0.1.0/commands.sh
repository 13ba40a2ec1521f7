#!/bin/sh
# Every command and flag of 0.1.0. It runs in an empty folder.
set -e
here=$(dirname "$0")
all=all,each,sequence,batch

adomian-gen generate 2 --functions $all --scheme horner --fma off --dispatch true --input derivatives -o adomian.h
adomian-gen generate 1 --name flux --ty float --f "k*v*w" --vars v,w --params k --functions $all --dispatch -o flux.h
adomian-gen generate 20 --name spring --ode "x'' = -k*x" --params k --output spring.h --source spring.c
adomian-gen generate 20 --name spring --ode "x'' = -k*x" --params k -o spring.h --source spring.c --check
cc -std=c99 -pedantic -Wall -Wextra -Werror -I. "$here/program.c" spring.c -o program -lm
./program
echo 'exp(u)' | adomian-gen generate 2 --f @- --lang rust --math libm --vis pub | grep -q 'pub mod adomian'

check_model() {
    adomian-gen generate "$@" --template "$here/model.tera" -o model.c
    cc model.c -o model -lm
    ./model
}
check_model 4
check_model 18
check_model 6 --f "exp(abs(v)^p - 1)/(1 + exp(v))*(1 + e^v)" --vars v --params p
check_model 10 --ode "x'' = k*sqrt(x*z); z' = exp(t)" --params k
ring=$(for i in $(seq 40); do echo "x$i' = x$i*x$((i % 40 + 1))/exp(t)"; done)
check_model 10 --ode "$ring"

adomian-gen show 3 --all --k 2 --format latex >/dev/null
adomian-gen show 1 --f "u*v" --vars u,v --format mathematica >/dev/null
adomian-gen show --diagonal 1 --format maple >/dev/null
adomian-gen solve "y' = k*y; y(0) = 1" --terms 3 --degree 2 --set k=1 --plot y.svg --to 1 >/dev/null
adomian-gen solve "y' = sin(y); y(0) = a" --expand a=3 --format sympy >/dev/null
adomian-gen completions zsh >/dev/null
test -s y.svg
