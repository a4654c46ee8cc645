"""The steps that the stock list, the open orders and the calendar share."""
