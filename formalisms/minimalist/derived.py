def tree_views(grammar):
    return {}
