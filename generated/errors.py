# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""What the evaluators raise when they cannot give a trustworthy number."""

__all__ = ["AccuracyError", "AccuracyWarning", "NoSolutionError"]


class AccuracyError(ArithmeticError):
    """The stated accuracy cannot be reached, so there is no result.

    >>> issubclass(AccuracyError, ArithmeticError)
    True
    """


class AccuracyWarning(UserWarning):
    """A result may miss the stated accuracy.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", AccuracyWarning)  # to stop at the first doubt
    """


class NoSolutionError(ValueError):
    """No model of the family has the given moments. The message gives the violated bound.

    >>> issubclass(NoSolutionError, ValueError)
    True
    """
