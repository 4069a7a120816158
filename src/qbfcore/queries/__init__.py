"""Questions beyond truth: model counting, cube generalisation and hitting sets."""
