"""What the evaluators raise when they cannot give a trustworthy number."""

import sys
from types import ModuleType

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


# All emitted packages in a process share the classes of the first, so that one `except` serves for any.
_shared = vars(sys.modules.setdefault("_stochclock_errors", ModuleType("_stochclock_errors")))
globals().update({name: _shared.setdefault(name, globals()[name]) for name in __all__})
