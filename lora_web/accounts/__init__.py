"""Who a user is: accounts, sign-in and tokens."""
