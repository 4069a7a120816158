"""SMT-LIB 2.6 for Booleans and bit-vectors: from text straight to terms, and back."""
