"""CD under a spoilt calendar, a wrong kernel and other weights."""
