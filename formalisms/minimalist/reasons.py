def explain_rejection(grammar, *_):
    return []
