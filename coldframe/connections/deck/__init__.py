"""The connections of steel deck and of stressed-skin sheeting."""
