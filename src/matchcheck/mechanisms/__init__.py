"""Choice rules, proposal orders and the procedures that produce matchings."""
