"""Methods that work on the terms of a formula with words, beside the engines on its bits."""
