"""pandas, imported only when a result is asked for a table."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def data_frame(columns: dict[str, Any], index: Any = None) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns, index=None if index is None else list(index))
