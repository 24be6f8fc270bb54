"""A figure that a notebook can show."""

import io

import matplotlib.figure


class Figure(matplotlib.figure.Figure):
    def _repr_png_(self) -> bytes:
        """A notebook learns to draw matplotlib's own figures only once pyplot has made one."""
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()
