"""`BlockMatrix`, its validation, its independent parts and their Sinkhorn scaling."""
