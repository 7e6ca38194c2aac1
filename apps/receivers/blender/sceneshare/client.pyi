# In the archive, the shared client is this subpackage: an add-on may import nothing from outside its own folder.
from sceneshare_client import *  # noqa: F403
