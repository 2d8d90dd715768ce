"""Fields as lazy arrays of xarray, which nothing else in the package needs."""

from typing import Any, Iterable

import xarray
from xarray.backends import BackendArray
from xarray.core import indexing

from shtc.field import Field

lazily: Any = indexing.LazilyIndexedArray


class Source(BackendArray):
    def __init__(self, field: Field) -> None:
        self.field, self.shape, self.dtype = field, field.shape, field.dtype

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC,
                                                  self.field.__getitem__)


def data_array(field: Field) -> xarray.DataArray:
    return dataset([field], {})[field.name]


def dataset(fields: Iterable[Field], attributes: dict[str, Any]) -> xarray.Dataset:
    variables, coords = {}, {}
    for field in fields:
        variables[field.name] = (field.dims, lazily(Source(field)))
        coords.update(field.coords)
    return xarray.Dataset(variables, coords, attributes)
