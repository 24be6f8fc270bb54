"""Write the records. Each module yields the topics of one subject, and has its steps in `working`."""
