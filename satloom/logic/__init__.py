"""The textbook procedures, one a module. Each returns its trace or proof as data; `printing` and `drawing` show them."""
