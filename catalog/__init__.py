"""The paper's concrete markets, with every statement it makes about them."""
