"""`experiments.compare`: several learners on one market, from Python."""
