"""California Air Resources Board, Compliance Offset Protocol for Urban Forest Projects, October 2010."""

from quantification.protocols.arb_urban.protocol import ArbUrban

PROTOCOL = ArbUrban()
