"""Pictures of products. None uses pyplot, so they can be drawn in threads and without a screen."""

import logging

# Without a home folder matplotlib keeps its font list in a temporary one, and complains of it on
# standard error, where that would break a run's JSON log.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())
