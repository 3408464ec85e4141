"""For .ci/container: a name server on loopback, and a stand-in for PostgreSQL at the address that it gives.

Prints the name server's address and the stand-in's port, then serves until it is stopped.
"""

import socket
import struct
import threading

# Name servers must use port 53, which the usual loopback addresses may have in use.
ADDRESS = "127.0.83.53"
TYPE_A = b"\0\1"


def answer_names(server: socket.socket) -> None:
    """Gives every name the one IPv4 address (RFC 1035, section 4.1)."""
    while True:
        query, client = server.recvfrom(512)
        question = query[12 : query.index(0, 12) + 5]
        record = struct.pack("!HHHIH4s", 0xC00C, 1, 1, 0, 4, socket.inet_aton(ADDRESS))
        records = [record] if question[-4:-2] == TYPE_A else []
        header = query[:2] + struct.pack("!5H", 0x8180, 1, len(records), 0, 0)
        server.sendto(b"".join([header, question, *records]), client)


def turn_away(server: socket.socket) -> None:
    """Answers each start-up message with an error that shows who sent it."""
    fields = b"SFATAL\0VFATAL\0C28000\0Mthe stand-in was reached\0\0"
    while True:
        with server.accept()[0] as client:
            client.recv(4096)
            client.sendall(b"E" + struct.pack("!I", 4 + len(fields)) + fields)


if __name__ == "__main__":
    names, database = socket.socket(type=socket.SOCK_DGRAM), socket.create_server((ADDRESS, 0))
    names.bind((ADDRESS, 53))
    threading.Thread(target=answer_names, args=[names], daemon=True).start()
    print(*database.getsockname(), flush=True)
    turn_away(database)
