"""Every small market, once for each way of relabelling it."""
