"""What several engines share: their interface, clause sharing and dynamic QBCE."""
