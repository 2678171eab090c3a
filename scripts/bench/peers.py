"""The Python peers, each as its careful user would write it: peers.py WORK URI [BYTES]. Each imports only what it needs."""

import os
import sys

# The default of s3fs is 50 MB, which would download most of each file.
TUNED = {"default_block_size": 28_800, "default_cache_type": "readahead"}
HEADER_BYTES = int(sys.argv[3]) if len(sys.argv) > 3 else 28_800


def s3fs_header(uri):
    from astropy.io import fits

    with fits.open(uri, fsspec_kwargs=TUNED) as hdus:
        print(hdus[0].header["FILTER"])


def botocore_client():
    import botocore.config
    import botocore.session

    config = botocore.config.Config(max_pool_connections=32)
    # The benchmark's own authority, where the server speaks TLS.
    return botocore.session.get_session().create_client("s3", config=config, verify=os.environ.get("DENO_CERT"))


def ranged_header(client, bucket, key):
    from astropy.io import fits

    return fits.Header.fromstring(client.get_object(Bucket=bucket, Key=key, Range=f"bytes=0-{HEADER_BYTES - 1}")["Body"].read())


def botocore_header(uri):
    print(ranged_header(botocore_client(), *uri[5:].split("/", 1))["FILTER"])


def s3fs_all_headers(uri):
    from astropy.io import fits

    with fits.open(uri, fsspec_kwargs=TUNED) as hdus:
        print(*(hdu.name for hdu in hdus))


def on_threads(read, keys):
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(32) as pool:
        return list(pool.map(read, keys))


def s3fs_scan(uri):
    import s3fs
    from astropy.io import fits

    store = s3fs.S3FileSystem(**TUNED, config_kwargs={"max_pool_connections": 32})

    def read(key):
        with store.open(key) as file:
            return fits.Header.fromfile(file)["EXPTIME"]

    print(*on_threads(read, store.ls(uri)))


def botocore_scan(uri):
    client = botocore_client()
    bucket, prefix = uri[5:].split("/", 1)
    pages = client.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
    print(*on_threads(lambda key: ranged_header(client, bucket, key)["EXPTIME"], pages.search("Contents[].Key")))


def pyarrow_store():
    import pyarrow.fs

    return pyarrow.fs.S3FileSystem(endpoint_override=os.environ["AWS_ENDPOINT_URL"], region="us-east-1")


def pyarrow_schema(uri):
    import pyarrow.parquet

    print(*pyarrow.parquet.read_schema(uri[5:], filesystem=pyarrow_store()).names)


def pyarrow_rows(uri):
    import pyarrow.dataset

    pyarrow.set_io_thread_count(32)
    dataset = pyarrow.dataset.dataset(uri[5:], filesystem=pyarrow_store(), partitioning="hive")
    # The dataset's own count_rows() reads the footers nearly one by one.
    print(sum(on_threads(lambda fragment: fragment.metadata.num_rows, dataset.get_fragments())))


def xarray_variables(uri):
    import s3fs
    import xarray

    with s3fs.S3FileSystem().open(uri, block_size=65_536, cache_type="blockcache") as file:
        print(*sorted(xarray.open_dataset(file, engine="h5netcdf", decode_cf=False, create_default_indexes=False).variables))


globals()[sys.argv[1]](sys.argv[2])
