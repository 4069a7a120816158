"""Games over time, as users write them."""
