"""What the writers of rule notations share."""
