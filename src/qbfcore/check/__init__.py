"""The trusted part of the checker. It takes only containers, the budget and the clause store from the rest."""
