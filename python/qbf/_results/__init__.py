"""What users get back: results, certificates, proofs and verdicts."""
