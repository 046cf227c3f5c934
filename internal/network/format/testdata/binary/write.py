"""Writes the files beside it with the libraries that users have. All hold one network.

Run it in this folder with numpy, scipy, pandas, pyarrow, polars, duckdb and fastparquet installed.
"""

import bz2
import decimal
import io
import tarfile
import zipfile

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.sparse as sp

links = np.array([[1, 2, 3], [2, 1, 1], [2, 3, 2], [3, 4, 5], [4, 1, 4]])
source, target, weight = links.T
matrix = sp.coo_array((weight, (source - 1, target - 1)), shape=(4, 4))
frame = pd.DataFrame({"source": source, "target": target, "weight": weight})

np.save("half.npy", matrix.toarray().astype("f2"))
np.save("fortran.npy", np.asfortranarray(matrix.toarray().astype(">i2")))
np.save("links.npy", links.astype(float))
np.save("text.npy", np.vstack([frame.columns.to_list(), links.astype("U2")]).astype("U6"))
np.save("records.npy", frame[["weight", "target", "source"]].to_records(index=False))
np.savez("columns.npz", weight=weight, src=source, dst=target, ages=np.arange(4))
np.savez_compressed("dense.npz", matrix.toarray())
for layout in ("csr", "csc", "coo", "dia"):
    sp.save_npz(f"{layout}.npz", matrix.asformat(layout))
sp.save_npz("bsr.npz", matrix.tobsr(blocksize=(2, 2)))

frame.set_axis([9, 3, 5, 1, 2]).to_parquet("pandas-index.parquet")
frame.set_index(["source", "target"]).to_parquet("pandas-ends-as-index.parquet", compression="gzip")
frame.astype({"source": str, "target": str}).astype({"source": "category"}).to_parquet(
    "pandas-categories.parquet", compression="brotli"
)
pd.DataFrame(links).rename(columns=str).to_parquet("pandas-numbered.parquet", compression="lz4")
pd.DataFrame(matrix.toarray(), index=list("1234"), columns=list("1234")).to_parquet("pandas-matrix.parquet")
frame.to_parquet("fastparquet.parquet", engine="fastparquet")
pl.DataFrame(
    {"source": [*source.tolist(), 4], "target": [*target.tolist(), None], "weight": [*weight.tolist(), None]}
).write_parquet("polars-nulls.parquet")
duckdb.sql(
    "copy (select source::utinyint as source, target::varchar as target, weight::decimal(5, 2) as weight,"
    " date '2020-01-02' as day, [1, 2] as tags from frame) to 'duckdb.parquet'"
)
pq.write_table(
    pa.table(
        {
            "source": source,
            "target": target.astype(str),
            "weight": [decimal.Decimal(int(w)) / 1 for w in weight],
            "time": pa.array(weight, pa.timestamp("ms")),
        }
    ),
    "pyarrow-v2.parquet",
    data_page_version="2.0",
    row_group_size=3,
    use_dictionary=False,
    write_page_checksum=True,
    column_encoding={"source": "DELTA_BINARY_PACKED", "target": "DELTA_BYTE_ARRAY"},
)

csv = frame.to_csv(index=False).encode()
with bz2.open("links.csv.bz2", "wb") as packed:
    packed.write(csv)
with zipfile.ZipFile("bzip2.zip", "w", zipfile.ZIP_BZIP2) as zipped:
    zipped.writestr("links.csv", csv)
with tarfile.open("konect.tar.bz2", "w:bz2") as tar:
    for name, content in {
        "README.ties": b"About it",
        "meta.ties": b"name: Ties",
        "ent.ties.name": b"Ann\nBo\nCy\nDi\n",
        "out.ties": b"% asym posweighted\n" + frame.to_csv(sep=" ", index=False, header=False).encode(),
    }.items():
        member = tarfile.TarInfo("ties/" + name)
        member.size = len(content)
        tar.addfile(member, io.BytesIO(content))
