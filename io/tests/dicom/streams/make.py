"""Writes the compressed frames of codecs.rs with other people's encoders: libjpeg-turbo, CharLS and OpenJPEG.

pip install imagecodecs && python3 make.py
"""

from pathlib import Path

import imagecodecs as codecs
import numpy as np

y, x = np.mgrid[:13, :19]
# Rough on the left and flat on the right, for JPEG-LS has a mode for each.
twelve = np.where(x < 10, (37 * x * x + 101 * y + 53 * x * y) % 4096, 700 * (y // 4)).astype(np.uint16)
eight = (twelve // 16).astype(np.uint8)
colour = np.dstack([eight] * 3)
streams = {
    "lossless.jpg": codecs.jpeg8_encode(twelve, lossless=True, predictor=6, bitspersample=12),
    "twelve.jpg": codecs.jpeg8_encode(twelve, level=100, bitspersample=12, optimize=True),
    "eight.jpg": codecs.jpeg8_encode(eight, level=100, optimize=True),
    "colour.jpg": codecs.jpeg8_encode(colour, level=100, subsampling="422", optimize=True),
    "lossless.jls": codecs.jpegls_encode(twelve),
    "near.jls": codecs.jpegls_encode(eight, level=2),
    "colour.jls": codecs.jpegls_encode(colour),
    "signed.j2k": codecs.jpeg2k_encode(twelve.astype(np.int16) - 2048, codecformat="j2k", reversible=True),
    "boxed.jp2": codecs.jpeg2k_encode(twelve, codecformat="jp2", reversible=True),
}
for name, stream in streams.items():
    Path(__file__).with_name(name).write_bytes(stream)
