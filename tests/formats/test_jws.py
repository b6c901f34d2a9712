import base64
import json

import jwt
import pytest
from joserfc import jws as jose
from joserfc.jwk import ECKey

from api.formats.jws import NotVerifiedError, sign, verify

PAYLOAD = {"installation": "宝山钢铁", "direct": "0.78521"}


def new_key():
    return ECKey.generate_key("P-256", auto_kid=True)


def key_set(*keys):
    return {"keys": [key.as_dict(private=False) for key in keys]}


def test_a_signed_document_is_read_back_with_its_key():
    key = new_key()
    signed = verify(sign(PAYLOAD, key) + "\r\n", key_set(key))
    assert (signed.payload, signed.key_id) == (PAYLOAD, key.kid)


def test_another_jose_library_checks_the_signature():
    key = new_key()
    token = sign(PAYLOAD, key)
    public = jwt.PyJWKSet.from_dict(key_set(new_key(), key))[jwt.get_unverified_header(token)["kid"]]
    assert jwt.decode(token, public, algorithms=["ES256"]) == PAYLOAD


def test_a_change_to_any_one_byte_fails():
    key = new_key()
    token, keys = sign(PAYLOAD, key).encode(), key_set(key)
    changes = [(place, token[place] ^ 1) for place in range(len(token))]
    # The last character of each part has bits that a lenient decoder ignores.
    ends = [len(token) - 1, *(place - 1 for place, byte in enumerate(token) if byte == ord("."))]
    changes += [(place, byte) for place in ends for byte in range(256) if byte != token[place]]
    for place, byte in changes:
        with pytest.raises(NotVerifiedError):
            verify(token[:place] + bytes([byte]) + token[place + 1 :], keys)


def test_a_retired_key_still_checks_what_it_signed():
    old, new = new_key(), new_key()
    assert verify(sign(PAYLOAD, old), key_set(new, old)).key_id == old.kid
    with pytest.raises(NotVerifiedError, match="has no key"):
        verify(sign(PAYLOAD, old), key_set(new))


def test_a_strangers_key_under_the_portals_key_id_fails():
    portal = new_key()
    stranger = ECKey.generate_key("P-256", parameters={"kid": portal.kid})
    with pytest.raises(NotVerifiedError, match="does not match"):
        verify(sign(PAYLOAD, stranger), key_set(portal))


def test_an_access_token_and_an_unsigned_text_are_not_documents():
    key = new_key()
    token = jose.serialize_compact({"alg": "ES256", "typ": "at+jwt", "kid": key.kid}, b"{}", key)
    header = json.dumps({"alg": "none", "typ": "cbam-document+json", "kid": key.kid}).encode()
    unsigned = base64.urlsafe_b64encode(header).rstrip(b"=").decode() + ".e30.AAAA"
    for text in (token, unsigned, "", "a.b.c"):
        with pytest.raises(NotVerifiedError):
            verify(text, key_set(key))


def test_a_long_report_can_be_checked():
    key = new_key()
    assert len(verify(sign({"text": "x" * 2_000_000}, key), key_set(key)).payload["text"]) == 2_000_000
