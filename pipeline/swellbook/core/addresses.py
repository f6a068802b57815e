"""Addresses of servers, and the secrets that go with them."""

import re


def shown(address: str) -> str:
    """Without its login and its query, where secrets are put."""
    return re.sub(r"(?<=://)[^/]*@|\?[^/]*=.*", "", address)
