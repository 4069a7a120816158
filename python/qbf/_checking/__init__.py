"""The checker of strategies and proofs. With `qbfcore.check`, it is what a verdict rests on."""
