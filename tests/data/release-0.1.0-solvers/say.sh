#!/bin/sh
case "$1" in
  *.cnf) printf 'c conflicts: 4\nc restarts: 2\ns SATISFIABLE\nv -1 2 3 0\n' ;;
  *) printf 'c conflicts: 9\nc restarts: 3\no 5\nv 10\n'; while :; do :; done ;;
esac
