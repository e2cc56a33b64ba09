openapi: 3.1.0
info:
  title: Denrei
  version: "1"
  description: |
    The HTTP API of one Denrei gateway, and the event that its webhooks post.

    Each operation's `security` names the least role that it needs: `viewer`, `operator` or
    `administrator`, each of which may do what the one before may. `own-staff` beside it means that
    a token limited to another body is refused. Elsewhere such a token sees only its body's
    messages, and any other answers 404.

    A request with an unknown key is refused. Later versions may add keys to a response or an event.
    A body (機関) is a row of the directory; a request may name one by its id, name or alias.
servers:
  - url: /
tags:
  - {name: messages, description: Sending and reading}
  - {name: responses, description: Answering and handing on}
  - {name: review, description: What a clerk does to a message}
  - {name: files, description: "Attachments, originals and sheets"}
  - {name: records, description: The chronology and exports}
  - {name: incidents, description: "Disasters, drills and the picture"}
  - {name: by hand, description: Voice and runners}
  - {name: gateway, description: The gateway itself and its channels}

paths:
  /healthz:
    get:
      operationId: health
      tags: [gateway]
      summary: Whether the store is open and the listeners are bound
      security: []
      responses:
        "200": {description: They are, content: {text/plain: {schema: {type: string}}}}
  /metrics:
    get:
      operationId: metrics
      tags: [gateway]
      summary: Metrics for Prometheus
      security: []
      responses:
        "200": {description: The metrics, content: {text/plain: {schema: {type: string}}}}
        "503": {description: Two other scrapes are under way, content: {text/plain: {schema: {type: string}}}}
  /api/v1/openapi.yaml:
    get:
      operationId: getOpenAPI
      tags: [gateway]
      summary: This file
      security: [{token: [viewer]}]
      responses:
        "200":
          description: The file
          content: {application/yaml: {}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages:
    get:
      operationId: listMessages
      tags: [messages]
      summary: List messages, newest first
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/state"
        - $ref: "#/components/parameters/priority"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/form"
        - $ref: "#/components/parameters/desk"
        - $ref: "#/components/parameters/alarm"
        - $ref: "#/components/parameters/calls"
        - $ref: "#/components/parameters/drillOrReal"
      responses:
        "200":
          description: One page
          content: {application/json: {schema: {$ref: "#/components/schemas/MessagePage"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/StoreFailed"}
    post:
      operationId: sendMessage
      tags: [messages]
      summary: Send a message as the token's body
      description: With `from`, it enters a call for another body. A token limited to a body may do that only for those beneath it. 409 if the message under `corrects` has been replaced already.
      security: [{token: [operator]}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Submission"}}}
      responses:
        "201": {$ref: "#/components/responses/Created"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}:
    get:
      operationId: getMessage
      tags: [messages]
      summary: Show one message
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/acknowledge:
    post:
      operationId: acknowledge
      tags: [responses]
      summary: Acknowledge it (了解)
      description: A sender cannot acknowledge its own message to others (409).
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Remark"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/answer:
    post:
      operationId: answer
      tags: [responses]
      summary: Accept (応諾), decline (不可) or close (済) it
      description: A sender cannot answer its own message to others (409), but may close it with `done`.
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Answer"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/cancel:
    post:
      operationId: cancel
      tags: [responses]
      summary: Take it back, as its sender (取消)
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Remark"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/forward:
    post:
      operationId: forward
      tags: [responses]
      summary: Hand it to one body (転送)
      description: "`to` names exactly one."
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Handover"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/ask:
    post:
      operationId: ask
      tags: [responses]
      summary: Ask candidates for a request, in turn (照会)
      description: "`to` names up to 50; by default they are the region's."
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Handover"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/escalate:
    post:
      operationId: escalate
      tags: [responses]
      summary: Send it to the next tier now (上申)
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Remark"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/assign:
    post:
      operationId: nameSender
      tags: [review]
      summary: Name the sender of a message in review, and so route it
      security: [{token: [operator, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SenderChoice"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/desk:
    post:
      operationId: giveToDesk
      tags: [review]
      summary: Say which desk is to deal with it
      security: [{token: [operator, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/DeskChoice"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/confirm:
    post:
      operationId: confirm
      tags: [review]
      summary: Record that its problems were compared with the original
      security: [{token: [operator, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/link:
    post:
      operationId: link
      tags: [review]
      summary: Mark it as saying the same as another
      description: Neither is dropped.
      security: [{token: [operator, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/LinkChoice"}}}
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/transcribe:
    post:
      operationId: transcribe
      tags: [review]
      summary: Send what an operator read off its pages
      description: The new message is the sender's, and the one that had only the pages is closed. 409 if it has no pages or no known sender, or has been transcribed already.
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Submission"}}}
      responses:
        "201": {$ref: "#/components/responses/Created"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/fetch:
    post:
      operationId: fetchAttachments
      tags: [files]
      summary: Let its attachments take narrow links, and ask for those that are not here
      description: 409 if it has none.
      security: [{token: [operator]}]
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200": {$ref: "#/components/responses/Message"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/attachments/{n}:
    get:
      operationId: getAttachment
      tags: [files]
      summary: Download an attachment's bytes
      description: 404 while it is still on its way.
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/n"
      responses:
        "200": {$ref: "#/components/responses/File"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/attachments/{n}/pages/{page}:
    get:
      operationId: getPage
      tags: [files]
      summary: Show one page of a fax or scan
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/n"
        - $ref: "#/components/parameters/page"
      responses:
        "200":
          description: The page
          content: {image/png: {}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/sheet:
    get:
      operationId: getSheet
      tags: [files]
      summary: Download it as a filled-in sheet, in PDF
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200": {$ref: "#/components/responses/File"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/originals/{id}:
    get:
      operationId: getOriginal
      tags: [files]
      summary: Download an input as it came
      description: The id is a message's, or a chronology entry's `original`. A token limited to another body gets 404.
      security: [{token: [viewer, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200": {$ref: "#/components/responses/File"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/chronology:
    get:
      operationId: listMessageChronology
      tags: [records]
      summary: List one message's chronology, oldest first
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/drillOrReal"
      responses:
        "200":
          description: One page
          content: {application/json: {schema: {$ref: "#/components/schemas/EntryPage"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/chronology:
    get:
      operationId: listChronology
      tags: [records]
      summary: List the chronology, oldest first
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/drillOrReal"
      responses:
        "200":
          description: One page
          content: {application/json: {schema: {$ref: "#/components/schemas/EntryPage"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/StoreFailed"}
    post:
      operationId: writeEntry
      tags: [records]
      summary: Add a line by hand
      security: [{token: [operator]}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ManualEntry"}}}
      responses:
        "201":
          description: The line
          content: {application/json: {schema: {$ref: "#/components/schemas/Entry"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/exports/{file}:
    get:
      operationId: export
      tags: [records]
      summary: Download a table
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/file"
        - $ref: "#/components/parameters/drill"
      responses:
        "200": {$ref: "#/components/responses/File"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/openings:
    get:
      operationId: listOpenings
      tags: [records]
      summary: List who has opened a patient's details, newest first
      security: [{token: [administrator, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: One page
          content: {application/json: {schema: {$ref: "#/components/schemas/OpeningPage"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/incidents:
    get:
      operationId: listIncidents
      tags: [incidents]
      summary: List incidents, newest first
      security: [{token: [viewer]}]
      responses:
        "200":
          description: All of them
          content: {application/json: {schema: {$ref: "#/components/schemas/IncidentList"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/StoreFailed"}
    post:
      operationId: openIncident
      tags: [incidents]
      summary: Open an incident or a drill
      description: 409 if one is open already.
      security: [{token: [operator, own-staff]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/IncidentOrder"}}}
      responses:
        "201":
          description: The incident
          content: {application/json: {schema: {$ref: "#/components/schemas/Incident"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/incidents/current/phase:
    post:
      operationId: changePhase
      tags: [incidents]
      summary: Change the open one's phase
      description: "`phase` is required. 409 if none is open."
      security: [{token: [operator, own-staff]}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/IncidentOrder"}}}
      responses:
        "200":
          description: The incident
          content: {application/json: {schema: {$ref: "#/components/schemas/Incident"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/incidents/current/call:
    post:
      operationId: callRoll
      tags: [incidents]
      summary: Call the roll again
      description: 409 if none is open.
      security: [{token: [operator, own-staff]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/IncidentOrder"}}}
      responses:
        "200":
          description: The incident
          content: {application/json: {schema: {$ref: "#/components/schemas/Incident"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/incidents/current/close:
    post:
      operationId: closeIncident
      tags: [incidents]
      summary: Close the open one
      description: 409 if none is open.
      security: [{token: [operator, own-staff]}]
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/IncidentOrder"}}}
      responses:
        "200":
          description: The incident
          content: {application/json: {schema: {$ref: "#/components/schemas/Incident"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/bulletins:
    post:
      operationId: takeBulletin
      tags: [incidents]
      summary: Take in a JMA earthquake bulletin
      security: [{token: [operator, own-staff]}]
      requestBody:
        required: true
        description: The bulletin's XML, up to 8 MiB
        content: {application/xml: {}}
      responses:
        "200":
          description: What came of it
          content: {application/json: {schema: {$ref: "#/components/schemas/Bulletin"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/picture:
    get:
      operationId: getPicture
      tags: [incidents]
      summary: Show how the facilities beneath the token's body stand
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/drill"
      responses:
        "200":
          description: The picture
          content: {application/json: {schema: {$ref: "#/components/schemas/Picture"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/tasks:
    get:
      operationId: listTasks
      tags: [by hand]
      summary: List the bodies to call or visit, the most urgent first
      security: [{token: [viewer, own-staff]}]
      responses:
        "200":
          description: The tasks
          content: {application/json: {schema: {$ref: "#/components/schemas/TaskList"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/messages/{id}/voice:
    get:
      operationId: getVoice
      tags: [by hand]
      summary: Show it as it is read aloud
      description: 409 if it cannot be put into digits.
      security: [{token: [viewer]}]
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: The digits and the script
          content: {application/json: {schema: {$ref: "#/components/schemas/Voice"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/runner/export:
    post:
      operationId: exportForRunner
      tags: [by hand]
      summary: Download what a runner is to take to a body
      description: 409 if nothing waits.
      security: [{token: [operator, own-staff]}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/RunnerOrder"}}}
      responses:
        "200":
          description: A sealed file or, with `sheets`, a PDF
          headers:
            Content-Disposition: {required: true, schema: {type: string}}
            Denrei-Items: {required: true, description: How many items it holds, schema: {type: integer}}
            Denrei-Left: {required: true, description: How many did not fit, schema: {type: integer}}
          content: {application/octet-stream: {}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/runner/import:
    post:
      operationId: importFromRunner
      tags: [by hand]
      summary: Take in what a runner brought
      description: Doing so again changes nothing.
      security: [{token: [operator, own-staff]}]
      requestBody:
        required: true
        description: A runner's file, or a scan in PDF, TIFF, PNG or JPEG, up to 30 MiB
        content: {application/octet-stream: {}}
      responses:
        "200":
          description: What it held
          content: {application/json: {schema: {$ref: "#/components/schemas/Import"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/status:
    get:
      operationId: getStatus
      tags: [gateway]
      summary: Show the gateway at a glance
      description: A token limited to another body gets its own counts, and no channels or gateways.
      security: [{token: [viewer]}]
      responses:
        "200":
          description: The status
          content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/channels:
    get:
      operationId: listChannels
      tags: [gateway]
      summary: Show each channel's health
      security: [{token: [viewer, own-staff]}]
      responses:
        "200":
          description: In the ladder's order
          content: {application/json: {schema: {$ref: "#/components/schemas/ChannelList"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/channels/{name}/ping:
    post:
      operationId: ping
      tags: [gateway]
      summary: Test the link to another gateway and back
      security: [{token: [operator, own-staff]}]
      parameters:
        - $ref: "#/components/parameters/name"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PingOrder"}}}
      responses:
        "200":
          description: The result, reached or not
          content: {application/json: {schema: {$ref: "#/components/schemas/Ping"}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/StoreFailed"}
  /api/v1/reach:
    get:
      operationId: getReach
      tags: [gateway]
      summary: Show every body on every channel, and each channel's last day
      security: [{token: [viewer, own-staff]}]
      responses:
        "200":
          description: The grid
          content: {application/json: {schema: {$ref: "#/components/schemas/Reach"}}}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "503": {$ref: "#/components/responses/StoreFailed"}

webhooks:
  event:
    post:
      operationId: event
      summary: A message has arrived or been answered, or its state or alarm has changed
      description: >-
        Posted by a channel of type `webhook`, one at a time and at least once, and signed by the
        Standard Webhooks scheme. States that pass quickly may be merged into the latest.
      security: []
      parameters:
        - {name: webhook-id, in: header, required: true, description: The same on every retry of one event, schema: {type: string, pattern: "^[^.]+$"}}
        - {name: webhook-timestamp, in: header, required: true, description: "Of this attempt, in seconds since 1970", schema: {type: integer}}
        - name: webhook-signature
          in: header
          required: true
          description: "`v1,` and, in base64, the HMAC-SHA256 of the id, the timestamp and the body, joined by full stops"
          schema: {type: string, pattern: "^v1,"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Event"}}}
      responses:
        2XX: {description: Taken}
        "400": {description: Tried again; given up once this event has drawn it for 10 minutes}
        "409": {description: Given up}
        "413": {description: Given up}
        "422": {description: Given up}
        "500": {description: Tried again; given up once this event has drawn it for an hour}
        default: {description: Tried again without end. A redirect is not followed.}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: From `denrei token add`}

  parameters:
    id: {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/ID"}}
    n: {name: n, in: path, required: true, description: Counted from 0, schema: {type: integer, minimum: 0}}
    page: {name: page, in: path, required: true, description: Counted from 1, schema: {type: integer, minimum: 1}}
    name: {name: name, in: path, required: true, description: The channel's name in the settings, schema: {type: string}}
    file: {name: file, in: path, required: true, schema: {type: string, enum: [chronology.csv, chronology.xlsx, requests.csv, requests.xlsx, emis.csv, emis.xlsx]}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 500, default: 50}}
    cursor: {name: cursor, in: query, description: The `next` of the page before, schema: {type: string}}
    q: {name: q, in: query, description: "Words that must all occur, in up to 400 bytes. Width, case and kana do not count.", schema: {type: string}}
    state: {name: state, in: query, schema: {$ref: "#/components/schemas/State"}}
    priority: {name: priority, in: query, schema: {$ref: "#/components/schemas/Priority"}}
    from: {name: from, in: query, description: The sender, schema: {type: string}}
    form: {name: form, in: query, description: Such as `kochi/1`, schema: {type: string}}
    desk: {name: desk, in: query, description: The desk that it was given to, schema: {type: string}}
    alarm: {name: alarm, in: query, description: True lists only those with an alarm, schema: {type: boolean}}
    calls: {name: calls, in: query, description: False leaves out the calls for reports, schema: {type: boolean}}
    drillOrReal: {name: drill, in: query, description: "Only drills, or only what is real; by default both", schema: {type: boolean}}
    drill: {name: drill, in: query, description: The drill instead of what is real, schema: {type: boolean, default: false}}

  responses:
    Message:
      description: The message as it now stands
      content: {application/json: {schema: {$ref: "#/components/schemas/Message"}}}
    Created:
      description: The new message, once it is on disk
      headers:
        Location: {required: true, schema: {type: string}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Message"}}}
    File:
      description: A download, which no browser shows or runs
      headers:
        Content-Disposition: {required: true, description: Gives its name, schema: {type: string}}
      content: {application/octet-stream: {}}
    Invalid:
      description: The request is wrong in itself, or has an unknown key
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Unauthorized:
      description: The token is missing or not valid
      headers:
        WWW-Authenticate: {required: true, schema: {type: string}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Forbidden:
      description: The token's role or body does not allow it
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    NotFound:
      description: There is no such thing, or the token's body may not see it
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Conflict:
      description: It does not fit how things stand, and nothing was recorded
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    TooLarge:
      description: The request is over its limit, which for JSON is 1 MiB
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    TooMany:
      description: The sender is over `limits.per_sender`
      headers:
        Retry-After: {required: true, description: Seconds, schema: {type: integer}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    StoreFailed:
      description: The store failed, and nothing was kept
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    ID: {type: string, pattern: "^[0-9a-f]{16}$", description: The same on every gateway}
    Priority: {type: string, enum: [S, A, B, C], description: "S 最優先, A 本日中, B 明日中, C 緊急性低"}
    State:
      type: string
      enum: [review, sending, delivered, acknowledged, answered, done]
      description: "`delivered` is in the addressee's gateway or inbox. `answered` holds from the first answer on, so it is a request's `result` that says whether the need is met."
    Alarm:
      type: string
      enum: [unreachable, overdue, conflict, unmet, silent]
      description: In that order, no way is left; nobody has responded and nobody stands higher; a need was accepted twice; nobody is left to ask; a facility has not reported.
    Result: {type: string, enum: [open, partial, met, unmet, conflict, cancelled], description: How far a request is met}
    Health: {type: string, enum: [up, degraded, down, unknown]}
    Names:
      description: A list, or one on its own
      oneOf: [{type: string}, {type: array, items: {type: string}}]
    Value:
      description: A flag, a count, a text or the id of a choice, or the rows of a table
      oneOf:
        - {type: [boolean, integer, string], minimum: 0}
        - {type: array, items: {type: object, additionalProperties: {type: [boolean, integer, string], minimum: 0}}}
    Fields:
      type: object
      description: Field id to value. A field that was not reported is absent.
      additionalProperties: {$ref: "#/components/schemas/Value"}
    SubmittedFields:
      type: object
      description: Field id to value, checked against the form. A null field is absent.
      additionalProperties:
        oneOf:
          - {type: [boolean, integer, string, "null"], minimum: 0}
          - {type: array, items: {type: object, additionalProperties: {type: [boolean, integer, string, "null"], minimum: 0}}}

    # Requests
    Submission:
      type: object
      description: It needs `text`, or `form` and `fields`.
      additionalProperties: false
      properties:
        text: {type: string, description: "Read as a mail's text would be, or as a spoken code. Beside `form`, it is only passed on."}
        form: {type: string, description: Such as `kochi/1`}
        fields: {$ref: "#/components/schemas/SubmittedFields"}
        subject: {type: string, description: Up to 2 KiB. 至急 in it means priority S.}
        to: {$ref: "#/components/schemas/Names", description: Bodies; by default the region's route}
        group: {$ref: "#/components/schemas/Names", description: "Kinds of body, for an order to all of them"}
        ask: {$ref: "#/components/schemas/Names", description: "Candidates to ask in turn, for a request. It goes with neither `to` nor `group`."}
        from: {type: string, description: The body whose call this is. A spoken code names its own.}
        corrects: {$ref: "#/components/schemas/ID", description: The sender's message that this one replaces}
        topic: {type: string, description: One of the region's}
        priority: {$ref: "#/components/schemas/Priority"}
        drill: {type: boolean}
        reported_at: {type: string, format: date-time}
        key: {type: string, description: "Your own id, up to 200 bytes. The same key with the same content is the same message, so a retry is safe."}
    Remark:
      type: object
      additionalProperties: false
      properties:
        body: {type: string, description: The body that said this by voice; by default the token's own speaks}
        person: {type: string, description: Up to 200 bytes}
        note: {type: string, description: Up to 4 KiB}
        revision: {type: [integer, "null"], description: "The message's `revision` as you saw it. If it has moved on, the answer is 409, except to an acknowledgement."}
    Answer:
      type: object
      additionalProperties: false
      required: [response]
      properties:
        response: {type: string, enum: [accepted, declined, done, acknowledged, cancelled]}
        items: {type: array, minItems: 1, items: {$ref: "#/components/schemas/AcceptedItem"}, description: Limits an acceptance to these}
        body: {type: string, description: The body that said this by voice; by default the token's own speaks}
        person: {type: string, description: Up to 200 bytes}
        note: {type: string, description: Up to 4 KiB}
        revision: {type: [integer, "null"], description: "The message's `revision` as you saw it. If it has moved on, the answer is 409, except to an acknowledgement."}
    AcceptedItem:
      type: object
      additionalProperties: false
      required: [item]
      properties:
        item: {type: integer, minimum: 1, description: A need's `item`}
        quantity: {type: [integer, "null"], minimum: 0, description: "With none, it is accepted whole"}
    Handover:
      type: object
      additionalProperties: false
      properties:
        to: {$ref: "#/components/schemas/Names"}
        body: {type: string, description: The body that said this by voice; by default the token's own speaks}
        person: {type: string, description: Up to 200 bytes}
        note: {type: string, description: Up to 4 KiB}
        revision: {type: [integer, "null"], description: "The message's `revision` as you saw it. If it has moved on, the answer is 409, except to an acknowledgement."}
    SenderChoice:
      type: object
      additionalProperties: false
      required: [from]
      properties:
        from: {type: string, description: A body}
    DeskChoice:
      type: object
      additionalProperties: false
      properties:
        desk: {type: string, description: Up to 120 bytes. An empty one takes it back.}
    LinkChoice:
      type: object
      additionalProperties: false
      required: [to]
      properties:
        to: {$ref: "#/components/schemas/ID", description: Another message. A drill and a real one cannot be linked.}
    ManualEntry:
      type: object
      additionalProperties: false
      required: [text]
      properties:
        at: {type: string, format: date-time, description: "時間, within the past year; by default now"}
        from: {type: string, description: "発: a body or any name, up to 200 bytes"}
        to: {type: string, description: "受, likewise"}
        text: {type: string, description: "内容, up to 4 KiB"}
        action: {type: string, description: "対応, up to 4 KiB"}
        drill: {type: boolean}
        key: {type: string, description: Up to 200 bytes. The same key with the same text is written once.}
    IncidentOrder:
      type: object
      additionalProperties: false
      properties:
        drill: {type: boolean, description: Acts on the drill instead of the real one}
        name: {type: string, description: "Of a new one, up to 200 bytes"}
        phase: {type: string, description: The id of one of the region's; a new one starts in the first}
    RunnerOrder:
      type: object
      additionalProperties: false
      required: [peer]
      properties:
        peer: {type: string, description: A body}
        sheets: {type: boolean, description: "A PDF instead of a file, which only a gateway can open"}
    PingOrder:
      type: object
      additionalProperties: false
      required: [peer]
      properties:
        peer: {type: string, description: A body that runs a gateway}
        seconds: {type: number, minimum: 0, maximum: 600, description: How long to wait; by default it allows for the channel's speed}

    # Responses
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string, description: "For a person, in Japanese with English beside it"}
    MessagePage:
      type: object
      required: [messages, next]
      properties:
        messages: {type: array, items: {$ref: "#/components/schemas/Message"}}
        next: {type: [string, "null"], description: The next `cursor`; null at the end}
    Message:
      type: object
      required: [id, form, from, to, subject, text, priority, drill, reported_at, received_at, fields, words, problems, needs_review,
        checked_by, automatic, attachments, attachments_pending, crops, suggestion, state, via, alarm, deadline, holders, request,
        revision, desk, topic, copies, for, group, call, unchanged, cancelled, entered_by, sender, title, title_en, from_name, lines, key,
        similar_to, reply_to, corrects, replaced_by]
      properties:
        id: {$ref: "#/components/schemas/ID"}
        form: {type: [string, "null"], description: Such as `kochi/1`; null for free text}
        from: {type: [string, "null"], description: A directory id; null if unknown}
        to: {type: array, items: {type: string}, description: The first addressees}
        subject: {type: string, description: "Decoded, otherwise as written"}
        text: {type: string, description: "Decoded, otherwise as written"}
        priority: {$ref: "#/components/schemas/Priority"}
        drill: {type: boolean, description: True when marked 訓練}
        reported_at: {type: [string, "null"], format: date-time, description: The time that the report itself gives}
        received_at: {type: [string, "null"], format: date-time}
        fields: {$ref: "#/components/schemas/Fields"}
        words: {type: object, additionalProperties: {type: string}, description: What each field was read from. Only the gateway that read it has that.}
        problems: {type: array, items: {$ref: "#/components/schemas/Problem"}, description: What could not be read}
        needs_review: {type: boolean, description: True if there is a problem that nobody has confirmed}
        checked_by: {type: [string, "null"], description: Who compared its problems with the original}
        automatic: {type: [string, "null"], enum: [bounce, auto-reply, receipt, null]}
        attachments: {type: array, items: {$ref: "#/components/schemas/Attachment"}}
        attachments_pending: {type: array, items: {type: integer}, description: The indexes of those whose bytes are not here yet}
        crops: {type: array, items: {$ref: "#/components/schemas/Crop"}, description: The attachments that are crops of handwriting}
        suggestion: {type: [string, "null"], description: What OCR read. It is no part of the message until a person transcribes it.}
        state: {$ref: "#/components/schemas/State"}
        via: {type: [string, "null"], description: "The channel that first brought it here, or `api`, `voice`, `runner` or `incident`"}
        alarm: {oneOf: [{$ref: "#/components/schemas/Alarm"}, {type: "null"}]}
        deadline: {type: [string, "null"], format: date-time, description: When a response is next due}
        holders: {type: array, items: {$ref: "#/components/schemas/Holder"}}
        request: {oneOf: [{$ref: "#/components/schemas/Request"}, {type: "null"}], description: Null unless it is a request that has been routed}
        revision: {type: integer, description: "Grows with each answer, hand-over and close"}
        desk: {type: [string, "null"], description: Who at this gateway is to deal with it}
        topic: {type: [string, "null"]}
        copies: {type: array, items: {type: string}, description: "Bodies that get it and its answers, and owe no response"}
        for: {type: [string, "null"], description: "The body that it is meant for, when the region allows no direct way there"}
        group: {type: boolean, description: It is an order to a group}
        call: {type: boolean, description: It calls for a report}
        unchanged: {type: boolean, description: It is 変化なし}
        cancelled: {type: boolean, description: Its sender took it back}
        entered_by: {oneOf: [{$ref: "#/components/schemas/Proxy"}, {type: "null"}]}
        sender: {$ref: "#/components/schemas/Sender"}
        title: {type: string, description: For display}
        title_en: {type: string, description: For display}
        from_name: {type: string, description: For display}
        lines: {type: array, items: {$ref: "#/components/schemas/Line"}, description: The fields in words}
        key: {type: [string, "null"], description: The submitter's own id}
        similar_to: {oneOf: [{$ref: "#/components/schemas/ID"}, {type: "null"}]}
        reply_to: {oneOf: [{$ref: "#/components/schemas/ID"}, {type: "null"}]}
        corrects: {oneOf: [{$ref: "#/components/schemas/ID"}, {type: "null"}]}
        replaced_by: {oneOf: [{$ref: "#/components/schemas/ID"}, {type: "null"}]}
    Problem:
      type: object
      required: [message, message_en]
      properties:
        field: {type: string}
        message: {type: string}
        message_en: {type: string}
    Attachment:
      type: object
      required: [name, type, size]
      properties:
        name: {type: string}
        type: {type: string}
        size: {type: integer, description: Bytes}
        pages: {type: integer, description: On a fax or a scan}
        field: {type: string, description: On a crop of handwriting}
    Crop:
      type: object
      required: [field, label, attachment]
      properties:
        field: {type: string}
        label: {type: string}
        attachment: {type: integer, description: Its index}
    Line:
      type: object
      required: [label, label_en, value, value_en, trouble]
      properties:
        label: {type: string}
        label_en: {type: string}
        value: {type: string}
        value_en: {type: string}
        trouble: {type: boolean, description: The value calls for help}
    Proxy:
      type: object
      description: Who entered a message for its sender
      required: [body, person]
      properties:
        body: {type: string}
        person: {type: string}
    Sender:
      type: object
      description: How the sender was established
      required: [established_by, source, dkim]
      properties:
        established_by: {type: [string, "null"], enum: [address, fax, sheet, topic, name, login, token, key, operator, null]}
        source: {type: string, description: "The address, number or name itself"}
        dkim: {type: [string, "null"], enum: [pass, unaligned, fail, unknown, null]}
    Holder:
      type: object
      description: A body that has been given the message, with the four confirmations
      required: [body, name, addressee, role, awaited, taken, stored, acknowledged, answered, partial, unreachable]
      properties:
        body: {type: string}
        name: {type: string}
        addressee: {type: string, description: The first addressee in whose place it holds it}
        role: {type: string, enum: [addressee, copy, escalated, passed, asked, volunteer]}
        awaited: {type: boolean, description: A response is wanted from it}
        taken: {type: boolean, description: A channel took it}
        stored: {type: boolean, description: Its gateway stored it}
        acknowledged: {oneOf: [{$ref: "#/components/schemas/Response"}, {type: "null"}]}
        answered: {oneOf: [{$ref: "#/components/schemas/Response"}, {type: "null"}]}
        partial: {type: boolean, description: What an open link may not carry has yet to follow}
        unreachable: {type: boolean}
    Response:
      type: object
      description: What a person said
      required: [response, person, note]
      properties:
        response: {type: string, enum: [acknowledged, accepted, declined, done, cancelled]}
        person: {type: string}
        note: {type: string}
    Request:
      type: object
      description: A request's one answer, gathered from every tier
      required: [result, needs, waiting, declined]
      properties:
        result: {$ref: "#/components/schemas/Result"}
        needs: {type: array, items: {$ref: "#/components/schemas/Need"}}
        waiting: {type: array, items: {$ref: "#/components/schemas/Named"}, description: Who is being asked now}
        declined: {type: array, items: {$ref: "#/components/schemas/Named"}}
    Named:
      type: object
      required: [body, name]
      properties:
        body: {type: string}
        name: {type: string}
    Need:
      type: object
      description: One item, patient or kind of staff
      required: [item, name, quantity, counted, unit, left, shares, shown]
      properties:
        item: {type: integer, description: "From 1, as an answer names it"}
        name: {type: string}
        quantity: {type: integer}
        counted: {type: boolean, description: "False, with a quantity of 1, for what is met whole or not at all"}
        unit: {type: string}
        left: {type: integer}
        shares: {type: array, items: {$ref: "#/components/schemas/Share"}}
        shown: {type: string, description: All of that in a line}
    Share:
      type: object
      description: What one body has accepted of a need
      required: [body, name, quantity]
      properties:
        body: {type: string}
        name: {type: string}
        quantity: {type: integer}
    Event:
      type: object
      description: A message without its subject, its text, free-text fields outside tables, or any field marked personal. MQTT publishes the same.
      required: [id, key, form, from, to, priority, drill, reported_at, fields, needs_review, state, alarm, result]
      properties:
        id: {$ref: "#/components/schemas/ID"}
        key: {type: [string, "null"]}
        form: {type: [string, "null"]}
        from: {type: [string, "null"]}
        to: {type: array, items: {type: string}}
        priority: {$ref: "#/components/schemas/Priority"}
        drill: {type: boolean}
        reported_at: {type: [string, "null"], format: date-time}
        fields: {$ref: "#/components/schemas/Fields"}
        needs_review: {type: boolean}
        state: {$ref: "#/components/schemas/State"}
        alarm: {oneOf: [{$ref: "#/components/schemas/Alarm"}, {type: "null"}]}
        result: {oneOf: [{$ref: "#/components/schemas/Result"}, {type: "null"}], description: Null unless it is a request}
    EntryPage:
      type: object
      required: [entries, next]
      properties:
        entries: {type: array, items: {$ref: "#/components/schemas/Entry"}}
        next: {type: [string, "null"], description: The next `cursor`; null at the end}
    Entry:
      type: object
      description: A line of the chronology
      required: [at, message, kind, from, to, channel, original, text, text_en, action, drill]
      properties:
        at: {type: [string, "null"], format: date-time}
        message: {oneOf: [{$ref: "#/components/schemas/ID"}, {type: "null"}]}
        kind: {type: string, description: "Such as `received`, `accepted`, `health` or `manual`"}
        from: {type: [string, "null"]}
        to: {type: [string, "null"]}
        channel: {type: [string, "null"]}
        original: {oneOf: [{$ref: "#/components/schemas/ID"}, {type: "null"}], description: The input that caused it}
        text: {type: string}
        text_en: {type: string}
        action: {type: string, description: "対応, of a line written by hand"}
        drill: {type: boolean}
    OpeningPage:
      type: object
      required: [openings, next]
      properties:
        openings: {type: array, items: {$ref: "#/components/schemas/Opening"}}
        next: {type: [string, "null"], description: The next `cursor`; null at the end}
    Opening:
      type: object
      required: [at, who, message, what]
      properties:
        at: {type: string, format: date-time}
        who: {type: string, description: An account or a token}
        message: {$ref: "#/components/schemas/ID"}
        what: {type: string, description: "Such as `list`, `message`, `attachment` or `sheet`"}
    IncidentList:
      type: object
      required: [incidents]
      properties:
        incidents: {type: array, items: {$ref: "#/components/schemas/Incident"}}
    Incident:
      type: object
      description: A disaster or a drill
      required: [id, name, drill, phase, phase_name, since, opened_at, closed_at]
      properties:
        id: {$ref: "#/components/schemas/ID"}
        name: {type: string}
        drill: {type: boolean}
        phase: {type: [string, "null"]}
        phase_name: {type: string}
        since: {type: [string, "null"], format: date-time, description: Reports count from then}
        opened_at: {type: [string, "null"], format: date-time}
        closed_at: {type: [string, "null"], format: date-time}
    Bulletin:
      type: object
      required: [result, reason, reason_en, incident]
      properties:
        result: {type: string, enum: [opened, called, closed, review, noted]}
        reason: {type: string}
        reason_en: {type: string}
        incident: {oneOf: [{$ref: "#/components/schemas/Incident"}, {type: "null"}], description: The one that is open now}
    Picture:
      type: object
      required: [drill, incident, tiers, facilities]
      properties:
        drill: {type: boolean}
        incident: {oneOf: [{$ref: "#/components/schemas/Incident"}, {type: "null"}]}
        tiers: {type: array, items: {$ref: "#/components/schemas/Tier"}, description: Each before those beneath it}
        facilities: {type: array, items: {$ref: "#/components/schemas/Facility"}}
    Tier:
      type: object
      description: The sums of all the facilities beneath one office
      required: [body, name, depth, needs_support, normal, unreported, capacity]
      properties:
        body: {type: string}
        name: {type: string}
        depth: {type: integer, description: Beneath the first tier}
        needs_support: {type: integer}
        normal: {type: integer}
        unreported: {type: integer}
        capacity: {type: object, additionalProperties: {type: integer}, description: "Room for patients, by field id"}
    Facility:
      type: object
      description: The latest that is known of one hospital or aid station
      required: [body, name, parent, condition, as_of, entered_by, needs_review, called, fields, trouble, supplies]
      properties:
        body: {type: string}
        name: {type: string}
        parent: {type: string}
        condition: {type: string, enum: [needs_support, normal, unreported], description: "要支援, 正常 or 未報告"}
        as_of: {type: [string, "null"], format: date-time, description: "The time of its newest report, 変化なし included"}
        entered_by: {oneOf: [{$ref: "#/components/schemas/Proxy"}, {type: "null"}]}
        needs_review: {type: boolean, description: Its newest report could not all be read}
        called: {type: boolean, description: A report is awaited}
        fields: {type: object, additionalProperties: {$ref: "#/components/schemas/LatestValue"}}
        trouble: {type: array, items: {type: string}, description: The ids of the fields that call for help}
        supplies: {type: array, items: {$ref: "#/components/schemas/Supply"}, description: The first to run out comes first}
    LatestValue:
      type: object
      required: [value, label, label_en, shown, shown_en, as_of, message]
      properties:
        value: {$ref: "#/components/schemas/Value"}
        label: {type: string}
        label_en: {type: string}
        shown: {type: string}
        shown_en: {type: string}
        as_of: {type: string, format: date-time}
        message: {$ref: "#/components/schemas/ID"}
    Supply:
      type: object
      description: How long something lasts, counted down from when it was reported
      required: [aspect, name, hours_left, runs_out_at]
      properties:
        aspect: {type: string, description: Such as `power` or `water`}
        name: {type: string}
        hours_left: {type: integer}
        runs_out_at: {type: string, format: date-time}
    TaskList:
      type: object
      required: [tasks]
      properties:
        tasks: {type: array, items: {$ref: "#/components/schemas/Task"}}
    Task:
      type: object
      description: A body that no channel reaches or that has not reported
      required: [body, name, gateway, fax, radio, satellite, errands]
      properties:
        body: {type: string}
        name: {type: string}
        gateway: {type: boolean, description: It can take a runner's file}
        fax: {type: array, items: {type: string}}
        radio: {type: array, items: {type: string}}
        satellite: {type: array, items: {type: string}}
        errands: {type: array, items: {$ref: "#/components/schemas/Errand"}}
    Errand:
      type: object
      description: One message, or the answer to one, that waits
      required: [id, priority, title, from_name, drill, answer, silent]
      properties:
        id: {$ref: "#/components/schemas/ID"}
        priority: {$ref: "#/components/schemas/Priority"}
        title: {type: string}
        from_name: {type: string}
        drill: {type: boolean}
        answer: {type: [string, "null"], description: "What to tell the body, if it has the message and waits for this"}
        silent: {type: boolean, description: "It has not reported, and its report is to be entered for it"}
    Voice:
      type: object
      required: [code, script, warnings]
      properties:
        code: {type: string, description: The digits}
        script: {type: string}
        warnings: {type: array, items: {type: string}, description: "The message's problems, which the digits do not carry"}
    Import:
      type: object
      required: [items, repeat, warnings]
      properties:
        items: {type: integer, description: Frames and sheets}
        repeat: {type: boolean, description: The same file has been imported before}
        warnings: {type: array, items: {type: string}}
    Status:
      type: object
      description: Its own counts are of real messages.
      required: [node, name, messages, alarms, drill, attention, incidents, directory_failure, store_failure, faxes_decoding, channels,
        gateways]
      properties:
        node: {type: string}
        name: {type: string}
        messages: {type: object, additionalProperties: {type: integer}, description: How many are in each state}
        alarms: {type: object, additionalProperties: {type: integer}, description: How many are under each alarm}
        drill: {$ref: "#/components/schemas/Counts"}
        attention: {type: integer, description: "Messages that need a person, drills included"}
        incidents: {type: array, items: {$ref: "#/components/schemas/Incident"}, description: Those that are open}
        directory_failure: {type: [string, "null"], description: Why the directory on disk is not in force}
        store_failure: {type: [string, "null"], description: Why nothing can be stored}
        faxes_decoding: {type: integer, description: "Stored, and not yet decoded into messages"}
        channels: {type: array, items: {$ref: "#/components/schemas/Channel"}}
        gateways: {type: array, items: {$ref: "#/components/schemas/Gateway"}}
    Counts:
      type: object
      required: [messages, alarms]
      properties:
        messages: {type: object, additionalProperties: {type: integer}, description: How many are in each state}
        alarms: {type: object, additionalProperties: {type: integer}, description: How many are under each alarm}
    ChannelList:
      type: object
      required: [channels]
      properties:
        channels: {type: array, items: {$ref: "#/components/schemas/Channel"}}
    Channel:
      type: object
      required: [name, type, state, since, reason, reason_en, queued, peers, usage]
      properties:
        name: {type: string}
        type: {type: string, description: As in the settings}
        state: {$ref: "#/components/schemas/Health"}
        since: {type: [string, "null"], format: date-time}
        reason: {type: string}
        reason_en: {type: string}
        queued: {type: integer, description: Sends that wait; events are not counted}
        peers: {type: array, items: {$ref: "#/components/schemas/Peer"}}
        usage: {type: array, items: {$ref: "#/components/schemas/Usage"}}
    Peer:
      type: object
      description: One body's health on one channel
      required: [body, name, state, since, reason, reason_en]
      properties:
        body: {type: string}
        name: {type: string}
        state: {$ref: "#/components/schemas/Health"}
        since: {type: [string, "null"], format: date-time}
        reason: {type: string}
        reason_en: {type: string}
    Usage:
      type: object
      description: What a narrow channel has spent
      required: [resource, used, limit]
      properties:
        resource: {type: string, enum: [bytes, messages, minutes, airtime_seconds]}
        used: {type: integer}
        limit: {type: [integer, "null"]}
    Gateway:
      type: object
      description: What another gateway last said of its own channels
      required: [body, name, at, via, channels]
      properties:
        body: {type: string}
        name: {type: string}
        at: {type: [string, "null"], format: date-time}
        via: {type: string}
        channels: {type: array, items: {$ref: "#/components/schemas/PeerChannel"}}
    PeerChannel:
      type: object
      required: [name, type, state]
      properties:
        name: {type: string}
        type: {type: string}
        state: {$ref: "#/components/schemas/Health"}
    Ping:
      type: object
      required: [reached, seconds, reason, reason_en, gateway]
      properties:
        reached: {type: boolean}
        seconds: {type: number, description: "The round trip, or how long was waited"}
        reason: {type: string}
        reason_en: {type: string}
        gateway: {oneOf: [{$ref: "#/components/schemas/Gateway"}, {type: "null"}]}
    Reach:
      type: object
      required: [bodies, history]
      properties:
        bodies: {type: array, items: {$ref: "#/components/schemas/Reachable"}, description: Each before those beneath it}
        history: {type: object, additionalProperties: {type: array, items: {$ref: "#/components/schemas/Change"}}, description: By channel}
    Reachable:
      type: object
      description: One body. Its state is the best of its direct ways; with none, it is down.
      required: [body, name, parent, depth, gateway, state, ways]
      properties:
        body: {type: string}
        name: {type: string}
        parent: {type: string}
        depth: {type: integer}
        gateway: {type: boolean}
        state: {$ref: "#/components/schemas/Health"}
        ways: {type: array, items: {$ref: "#/components/schemas/Way"}}
    Way:
      type: object
      description: One body on one channel
      required: [channel, state, heard, queued]
      properties:
        channel: {type: string}
        state: {$ref: "#/components/schemas/Health"}
        heard: {type: [string, "null"], format: date-time}
        queued: {type: integer}
    Change:
      type: object
      description: A channel entering a state
      required: [at, state]
      properties:
        at: {type: string, format: date-time}
        state: {$ref: "#/components/schemas/Health"}
