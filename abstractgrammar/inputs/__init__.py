"""What is parsed: sentences, patterns and lattices, with their scores, tags and unknown words."""
