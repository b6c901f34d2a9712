"""What a client written for one OpenAPI document would trip over in a later one."""

from api.rest.contract.walk import each_operation, name_of

_UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
_LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaking_changes(old, new):
    return sorted(set(_Comparison(old, new).changes()))


def _scopes(operation):
    return {scope for way in operation.get("security", []) for scope in way.get("OAuth2", [])}


def _options(schema):
    """A union as a flat list."""
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return [each for option in options for each in _options(option)]
    return [schema | {"type": kind} for kind in schema["type"]] if isinstance(schema.get("type"), list) else [schema]


def _kind(schema):
    return name_of(schema) or " ".join(filter(None, [schema.get("type", "anything"), schema.get("format")]))


def _choices(schema):
    return schema.get("enum") or ([schema["const"]] if "const" in schema else None)


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new, self.seen = old, new, set()

    def changes(self):
        for path, method, before in each_operation(self.old):
            place = f"{method.upper()} {path}"
            if after := self.new["paths"].get(path, {}).get(method):
                yield from self.operation(place, before, after)
            else:
                yield f"{place}: removed"

    def operation(self, place, before, after):
        if before["operationId"] != after["operationId"]:
            yield f"{place}: operation id changed"
        for scope in _scopes(after) - _scopes(before):
            yield f"{place}: needs the new scope {scope}"
        had, has = ({(each["in"], each["name"]): each for each in op.get("parameters", [])} for op in (before, after))
        for key in had.keys() | has.keys():
            yield from self.input(f"{place} {key[1]}", had.get(key), has.get(key))
        yield from self.input(f"{place} body", before.get("requestBody"), after.get("requestBody"))
        for status, answer in before["responses"].items():
            if status.startswith("2") and status not in after["responses"]:
                yield f"{place} {status}: removed"
            elif status in after["responses"]:
                later = self.resolved(self.new, after["responses"][status])
                yield from self.content(f"{place} {status}", self.resolved(self.old, answer), later, sent=False)

    @staticmethod
    def resolved(contract, answer):
        return contract["components"]["responses"][name_of(answer)] if "$ref" in answer else answer

    def input(self, place, before, after):
        if before and not after:
            yield f"{place}: removed"
        elif after and after.get("required") and not (before or {}).get("required"):
            yield f"{place}: newly required"
        elif before and "schema" in before:
            yield from self.schema(place, before["schema"], after["schema"], sent=True)
        elif before:
            yield from self.content(place, before, after, sent=True)

    def content(self, place, before, after, sent):
        for media_type, media in before.get("content", {}).items():
            if later := after.get("content", {}).get(media_type):
                yield from self.schema(place, media["schema"], later["schema"], sent)
            else:
                yield f"{place} {media_type}: removed"

    def schema(self, place, before, after, sent):
        """An input may come to take more kinds of value. An answer may not come to give more."""
        had, has = ({_kind(each): each for each in _options(schema)} for schema in (before, after))
        if lost := (had.keys() - has.keys() if sent else has.keys() - had.keys()):
            yield f"{place}: type changed ({', '.join(sorted(lost))})"
        for kind in had.keys() & has.keys():
            if not name_of(had[kind]):
                yield from self.constraints(place, had[kind], has[kind], sent)
                yield from self.contents(place, had[kind], has[kind], sent)
            elif (kind, sent) not in self.seen:
                self.seen.add((kind, sent))
                yield from self.schema(
                    kind, *(each["components"]["schemas"][kind] for each in (self.old, self.new)), sent
                )

    def constraints(self, place, before, after, sent):
        if _choices(after) and (sent or _choices(before)):
            if not _choices(before):
                yield f"{place}: newly limited to some values"
            for value in set(_choices(before) or ()) - set(_choices(after)):
                yield f"{place}: value {value} removed"
        for names, sign in ((_UPPER_LIMITS, 1), (_LOWER_LIMITS, -1)) if sent else ():
            for name in names:
                if name in after and (name not in before or sign * after[name] < sign * before[name]):
                    yield f"{place}: {name} tightened"
        for unit in set(before.get("x-units", ())) - set(after.get("x-units", ())):
            yield f"{place}: unit {unit} removed"

    def contents(self, place, before, after, sent):
        for field, schema in before.get("properties", {}).items():
            if field in after.get("properties", {}):
                yield from self.schema(f"{place}.{field}", schema, after["properties"][field], sent)
            else:
                yield f"{place}.{field}: removed"
        had, has = set(before.get("required", ())), set(after.get("required", ()))
        for field in has - had if sent else (had - has) & after.get("properties", {}).keys():
            yield f"{place}.{field}: {'newly required' if sent else 'no longer always there'}"
        for inner in ("items", "additionalProperties"):
            if isinstance(before.get(inner), dict) and isinstance(after.get(inner), dict):
                yield from self.schema(f"{place}[]", before[inner], after[inner], sent)
