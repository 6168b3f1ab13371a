"""The steps that studies share. They know no study, so a system that one assembles can be reduced by them."""
