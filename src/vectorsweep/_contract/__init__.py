"""What a stage and the pipeline know of each other. Neither knows more."""
