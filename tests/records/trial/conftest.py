from tests.api.conftest import client_with, writer  # noqa: F401
from tests.exchange.conftest import data_folder, folder_with, load, refusal  # noqa: F401
