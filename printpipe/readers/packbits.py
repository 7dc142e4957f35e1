"""Apple's PackBits, which the Amiga knows as ByteRun1."""


def unpack_bits(data: bytes, size: int) -> bytes:
    """Up to `size` bytes, or fewer if the data runs out."""
    unpacked, at = bytearray(), 0
    while at < len(data) and len(unpacked) < size:
        control = data[at]
        if control < 128:
            unpacked += data[at + 1 : at + control + 2]
            at += control + 2
        elif control > 128:
            unpacked += data[at + 1 : at + 2] * (257 - control)
            at += 2
        else:
            at += 1
    return bytes(unpacked[:size])
