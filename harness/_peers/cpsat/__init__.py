"""OR-Tools CP-SAT as a solver of XCSP3 files. It is given each constraint as the file states it."""
