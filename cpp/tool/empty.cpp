// Glue for the program.
