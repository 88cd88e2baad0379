"""The tables that every case is built from, and the messages that name a fault in one."""
