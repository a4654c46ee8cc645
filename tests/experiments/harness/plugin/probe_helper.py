def level(demand, days):
    return demand[-days:].mean()
