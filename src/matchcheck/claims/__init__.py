"""The claim language and the definitions written in it."""
