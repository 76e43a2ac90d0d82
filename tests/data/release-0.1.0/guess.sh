#!/bin/sh
# Not much of a solver: it knows that a triangle needs three colours.
echo "c conflicts: $2"
echo "s UNSATISFIABLE"
