"""An index of the names in summaries, since neither database can index a search inside words without an extension."""

from sqlmodel import Field, SQLModel


class NameEnding(SQLModel, table=True):
    """A word of a summary's names from one of its letters on. As UTF-8, which sorts alike in every locale."""

    __tablename__ = "name_ending"

    ending: bytes = Field(primary_key=True)
    installation_id: str = Field(foreign_key="installation.id", ondelete="CASCADE", primary_key=True, index=True)
