"""Questions beyond truth: model counting, cube generalisation and integer programs."""
