"""The worst regret against the value of one setting, for each learner alike."""
