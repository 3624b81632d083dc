# Builds the rows of a table as dicts. This is compiled because a forest can have tens of thousands
# of constituents, with a row for each.

def records(tuple keys, list columns):
    """A dict for each row, given the columns as lists of equal length."""
    cdef Py_ssize_t row, column
    cdef dict record
    cdef list rows = []
    instance = type("Record", (), {})()  # copies of its dict share their keys, which saves memory
    for key in keys:
        setattr(instance, key, None)
    cdef dict blank = vars(instance)
    for row in range(min(map(len, columns))):
        record = blank.copy()
        for column in range(len(keys)):
            record[keys[column]] = (<list>columns[column])[row]
        rows.append(record)
    return rows
