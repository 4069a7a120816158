from qbfcore.terms.term import Term

class Factory:
    def __init__(self, boolean_class: type[Term], vector_class: type[Term]) -> None: ...
