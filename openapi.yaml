openapi: 3.1.0
info:
  title: Saddlepoint
  description: Solves two-player zero-sum Markov games, and certifies every answer. Payoffs, values and bounds are the row player's, in the game's own units and sign. Every error is `application/problem+json`.
  license:
    name: MIT
    identifier: MIT
  version: 0.1.0
paths:
  /healthz:
    get:
      tags:
      - operations
      summary: Liveness
      operationId: get_liveness
      responses:
        '200':
          description: The process answers.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '422':
          $ref: '#/components/responses/InvalidInput'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
  /metrics:
    get:
      tags:
      - operations
      summary: Prometheus metrics
      operationId: get_prometheus_metrics
      responses:
        '200':
          description: The metrics.
          content:
            application/openmetrics-text:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '422':
          $ref: '#/components/responses/InvalidInput'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
      security:
      - api_key: []
      - {}
  /readyz:
    get:
      tags:
      - operations
      summary: Readiness
      operationId: get_readiness
      responses:
        '200':
          description: The database answers too.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '422':
          $ref: '#/components/responses/InvalidInput'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailableOrShuttingDown'
  /v1/comparisons:
    post:
      tags:
      - sweeps
      summary: Compare learning methods on a game
      description: |-
        Submits a sweep with a job for each method and seed. Unless the settings say otherwise, every job starts from random
        policies, has the same `max_passes`, and samples 30 steps for each state in an iteration.
      operationId: create_comparison
      parameters:
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComparisonRequest'
        required: true
      responses:
        '202':
          description: The jobs are accepted.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubmittedSweep'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/QueueFullOrBusy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/events:
    get:
      tags:
      - jobs
      summary: Follow the ends of all jobs
      description: |-
        Each `done` event carries a job, and has an `id`. Reconnect with the last id as `Last-Event-ID`, and every later end
        comes once, unless its job has been deleted meanwhile. The stream opens with the id of its own start.
      operationId: stream_endings
      parameters:
      - name: label
        in: query
        description: Only jobs of this sweep.
        required: false
        schema:
          $ref: '#/components/schemas/Label'
      - name: Last-Event-ID
        in: header
        description: The `id` of the last event received, or 0 for every job that has ended. By default the stream starts now.
        required: false
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
      responses:
        '200':
          description: The events.
          content:
            text/event-stream:
              schema: {}
              example: |+
                id: 41

                event: done
                id: 42
                data: {"status":"succeeded"}

        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/examples:
    get:
      tags:
      - games
      summary: List the built-in games
      operationId: list_examples
      responses:
        '200':
          description: The examples, without their definitions.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExampleList'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/examples/{name}:
    get:
      tags:
      - games
      summary: Get a built-in game
      description: The reply can be sent as it is to `/v1/solve` or `/v1/games`.
      operationId: get_example
      parameters:
      - name: name
        in: path
        description: One of those that the list of examples gives.
        required: true
        schema:
          type: string
        example: big-match
      responses:
        '200':
          description: The game.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FullGame'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games:
    get:
      tags:
      - games
      summary: List games, the newest first
      operationId: list_games
      parameters:
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page of games.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Game'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    post:
      tags:
      - games
      summary: Store a game
      description: The body is a game in any format, gzipped or not, or a form with one such file.
      operationId: create_game
      parameters:
      - name: format
        in: query
        description: The file's format. By default its content tells.
        required: false
        schema:
          $ref: '#/components/schemas/GameFormat'
      - name: discount
        in: query
        description: Supplies or overrides the game's discount.
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: horizon
        in: query
        description: Ends the game after so many steps, a million at the most. The discount is then 1 by default.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: property
        in: query
        description: What to ask of a model checker's export, such as <<1>>Pmax=?[F "goal"].
        required: false
        schema:
          type: string
          maxLength: 4000
      - name: objective
        in: query
        description: Supplies or overrides the row player's objective. To minimize makes payoffs losses.
        required: false
        schema:
          $ref: '#/components/schemas/Objective'
      - name: name
        in: query
        description: Supplies or overrides the game's name.
        required: false
        schema:
          type: string
          maxLength: 1000
      - name: layout
        in: query
        description: Settles a table that could be read in two ways. Pairs are both players' payoffs.
        required: false
        schema:
          $ref: '#/components/schemas/TableLayout'
      - name: aggregate
        in: query
        description: Lines that repeat a cell are plays of it, and are averaged.
        required: false
        schema:
          $ref: '#/components/schemas/Aggregate'
      - name: orient
        in: query
        description: Whether the outer keys of a data frame's JSON are its rows (index) or its columns.
        required: false
        schema:
          $ref: '#/components/schemas/Orient'
      - name: column.state
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `state`.
        required: false
        schema:
          type: string
      - name: column.action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `action`.
        required: false
        schema:
          type: string
      - name: column.row_action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `row_action`.
        required: false
        schema:
          type: string
      - name: column.column_action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `column_action`.
        required: false
        schema:
          type: string
      - name: column.payoff
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `payoff`.
        required: false
        schema:
          type: string
      - name: column.next_state
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `next_state`.
        required: false
        schema:
          type: string
      - name: column.probability
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `probability`.
        required: false
        schema:
          type: string
      - name: column.done
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `done`.
        required: false
        schema:
          type: string
      - name: validate_only
        in: query
        description: Check the game, and store nothing.
        required: false
        schema:
          type: boolean
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GameDefinition'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/GameForm'
        required: true
      responses:
        '200':
          description: 'With `validate_only`: the game is valid.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GameSummary'
        '201':
          description: The game is stored.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Game'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}:
    get:
      tags:
      - games
      summary: Get a game's summary
      operationId: get_game
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The game, without its arrays.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Game'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    delete:
      tags:
      - games
      summary: Delete a game
      operationId: delete_game
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: cascade
        in: query
        description: Delete its jobs too, running or not.
        required: false
        schema:
          type: boolean
      responses:
        '204':
          description: The game is deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/GameHasJobs'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}/best-response:
    post:
      tags:
      - evaluation
      summary: Find the best response to a policy
      operationId: best_response
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      - name: step
        in: query
        description: The step of the game's horizon to show, from 0. By default, the first.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: opponent
        in: query
        description: Which player is the opponent, if the body is an `.npz` file with both players' policies.
        required: false
        schema:
          $ref: '#/components/schemas/Player'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OpponentRequest'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
        required: true
      responses:
        '200':
          description: The exact best response.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BestResponseReply'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}/definition:
    get:
      tags:
      - games
      summary: Download a whole game
      description: Each format reads back as the same game.
      operationId: get_game_definition
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: format
        in: query
        description: JSON by default. A generated client gets the others from `.../download`.
        required: false
        schema:
          $ref: '#/components/schemas/DownloadFormat'
      responses:
        '200':
          description: The game.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FullGame'
            text/csv:
              schema:
                type: string
            application/octet-stream:
              schema:
                $ref: '#/components/schemas/File'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}/definition/download:
    get:
      tags:
      - games
      summary: Download a game as a file
      operationId: download_game
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: format
        in: query
        description: By default, npz.
        required: false
        schema:
          $ref: '#/components/schemas/GameFile'
      responses:
        '200':
          description: The file.
          content:
            application/octet-stream:
              schema:
                $ref: '#/components/schemas/File'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}/evaluation:
    post:
      tags:
      - evaluation
      summary: Evaluate a pair of policies
      operationId: evaluate_policies
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PolicyPair'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
        required: true
      responses:
        '200':
          description: The pair's values and certified bounds.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Evaluation'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}/simulation:
    post:
      tags:
      - explanation
      summary: Simulate a pair of policies
      operationId: simulate
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: episodes
        in: query
        description: In place of the body's field, which an `.npz` file does not have.
        required: false
        schema:
          type: integer
          format: int64
          maximum: 1000000
          minimum: 2
      - name: max_steps
        in: query
        description: In place of the body's field.
        required: false
        schema:
          type: integer
          format: int64
          maximum: 1000000
          minimum: 1
      - name: seed
        in: query
        description: In place of the body's field.
        required: false
        schema:
          type: integer
          format: uint64
          minimum: 0
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SimulationRequest'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
        required: true
      responses:
        '200':
          description: The spread of the returns, and a few episodes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SimulationReply'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/games/{id}/variants:
    post:
      tags:
      - explanation
      summary: Store a variant of a game
      description: 'It has its parent''s shape, so a job on it can start from the parent''s answer: `initial: {job_id}`.'
      operationId: create_variant
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VariantRequest'
        required: true
      responses:
        '201':
          description: The new game.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Game'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceededOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs:
    get:
      tags:
      - jobs
      summary: List jobs, the newest first
      operationId: list_jobs
      parameters:
      - name: status
        in: query
        description: Only jobs with this status.
        required: false
        schema:
          $ref: '#/components/schemas/Status'
      - name: game_id
        in: query
        description: Only jobs on this game.
        required: false
        schema:
          type: string
          format: uuid
      - name: label
        in: query
        description: Only jobs of this sweep.
        required: false
        schema:
          $ref: '#/components/schemas/Label'
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page of jobs.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Job'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    post:
      tags:
      - jobs
      summary: Submit a job
      description: Once accepted, a job survives a restart or a crash of the server.
      operationId: create_job
      parameters:
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobRequest'
        required: true
      responses:
        '202':
          description: The job is accepted.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/QueueFullOrBusy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}:
    get:
      tags:
      - jobs
      summary: Get a job, or wait for it
      operationId: get_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: Prefer
        in: header
        description: '`wait=N` holds the reply until the job or sweep is done, or for N seconds (60 at most).'
        required: false
        schema:
          type: string
        example: wait=30
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    delete:
      tags:
      - jobs
      summary: Delete a job
      description: Its result, metrics and snapshots go with it. A running job is stopped.
      operationId: delete_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '204':
          description: The job is deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/cancel:
    post:
      tags:
      - jobs
      summary: Cancel a job
      description: A running job stops within a second, and keeps its best result so far. A job that is done stays as it is.
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The job. On a large game it may still be storing its result.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/evaluation:
    post:
      tags:
      - evaluation
      summary: Evaluate a job's policy against an opponent
      description: The job's policy for the other player is the one that is judged.
      operationId: evaluate_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      - name: opponent
        in: query
        description: Which player is the opponent, if the body is an `.npz` file with both players' policies.
        required: false
        schema:
          $ref: '#/components/schemas/Player'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OpponentRequest'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
        required: true
      responses:
        '200':
          description: The policy's values, beside the best response's.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobEvaluation'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/events:
    get:
      tags:
      - jobs
      summary: Follow a job
      description: |-
        `progress` events carry the job's `progress`, a few times a second. The last event is `done`, which carries the
        job, or `deleted`. A client that comes late, or reconnects, gets the latest `progress` and `done` too. A stream that
        ends without either last event was cut off, and should be opened again.
      operationId: stream_events
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The events.
          content:
            text/event-stream:
              schema: {}
              example: |+
                event: progress
                data: {"iteration":64,"gap":0.003}

                event: done
                data: {"status":"succeeded"}

        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/metrics:
    get:
      tags:
      - jobs
      summary: Get a job's metrics, the earliest first
      description: They are stored as the job runs, so `after` can follow it.
      operationId: list_metrics
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: after
        in: query
        description: Only items later than this iteration.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
      - name: limit
        in: query
        description: The most items to return. By default 1000, or all of them in CSV.
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
      - name: format
        in: query
        description: JSON by default.
        required: false
        schema:
          $ref: '#/components/schemas/MetricsFormat'
      responses:
        '200':
          description: A page of metrics.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Metric'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/metrics/download:
    get:
      tags:
      - jobs
      summary: Download all of a job's metrics as CSV
      operationId: download_metrics
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The file.
          content:
            application/octet-stream:
              schema:
                $ref: '#/components/schemas/File'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/result:
    get:
      tags:
      - jobs
      summary: Get a job's result
      description: |-
        A job that was cancelled while it ran has one too: its best so far. With a horizon, the npz holds every step
        unless one is asked for.
      operationId: get_result
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      - name: step
        in: query
        description: The step of the game's horizon to show, from 0. By default, the first.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: format
        in: query
        description: JSON by default. A generated client gets the others from `.../download`.
        required: false
        schema:
          $ref: '#/components/schemas/ResultFormat'
      responses:
        '200':
          description: The result.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SolveResult'
            text/csv:
              schema:
                type: string
            application/octet-stream:
              schema:
                $ref: '#/components/schemas/File'
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                $ref: '#/components/schemas/File'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/result/download:
    get:
      tags:
      - jobs
      summary: Download a job's result as a file
      operationId: download_result
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: step
        in: query
        description: The step of the game's horizon to show, from 0. By default, the first.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: format
        in: query
        description: By default, npz.
        required: false
        schema:
          $ref: '#/components/schemas/ResultFile'
      responses:
        '200':
          description: The file.
          content:
            application/octet-stream:
              schema:
                $ref: '#/components/schemas/File'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                $ref: '#/components/schemas/File'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/result/summary:
    get:
      tags:
      - jobs
      summary: Get a result's main figures
      operationId: get_result_summary
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The figures.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultSummary'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/sensitivity:
    get:
      tags:
      - explanation
      summary: List the payoffs to which the start's value responds most
      operationId: get_sensitivity
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most payoffs to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      responses:
        '200':
          description: The payoffs with their rates.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SensitivityList'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/snapshots:
    get:
      tags:
      - jobs
      summary: List a job's snapshots, the earliest first
      operationId: list_snapshots
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: after
        in: query
        description: Only items later than this iteration.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
      - name: limit
        in: query
        description: The most items to return. By default 1000, or all of them in CSV.
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
      responses:
        '200':
          description: A page of snapshots, without their policies.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_SnapshotEntry'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/snapshots/{iteration}:
    get:
      tags:
      - jobs
      summary: Get one snapshot
      operationId: get_snapshot
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: iteration
        in: path
        description: One of those that the list of snapshots gives.
        required: true
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: The snapshot.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Snapshot'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/states:
    get:
      tags:
      - explanation
      summary: List a result's states
      operationId: list_states
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: step
        in: query
        description: The step of the game's horizon to show, from 0. By default, the first.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: find
        in: query
        description: Only states whose names hold all these words. Failing those, states with an action whose name does.
        required: false
        schema:
          type: string
          maxLength: 200
      - name: order
        in: query
        description: By default, the most visited first.
        required: false
        schema:
          $ref: '#/components/schemas/StateOrder'
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before, which is the number of states to pass over.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      responses:
        '200':
          description: A page of states.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StateList'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/states/{index}:
    get:
      tags:
      - explanation
      summary: Explain one state
      description: Its stage, and each action's value and cost. `row_count` and `column_count` tell whether there are more actions.
      operationId: get_state
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: index
        in: path
        description: The state's place in the game, from 0.
        required: true
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: step
        in: query
        description: The step of the game's horizon to show, from 0. By default, the first.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: limit
        in: query
        description: The most actions to list for each player.
        required: false
        schema:
          type: integer
          default: 100
          maximum: 1000
          minimum: 1
      - name: row_offset
        in: query
        description: The row player's actions to pass over.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: column_offset
        in: query
        description: The column player's actions to pass over.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: order
        in: query
        description: By default, the game's.
        required: false
        schema:
          $ref: '#/components/schemas/ActionOrder'
      responses:
        '200':
          description: The state.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StateView'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResultOrNewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/learners:
    get:
      tags:
      - learners
      summary: List learners, the newest first
      operationId: list_learners
      parameters:
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page of learners, without their policies.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_LearnerSummary'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    post:
      tags:
      - learners
      summary: Create a learner
      operationId: create_learner
      parameters:
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LearnerRequest'
        required: true
      responses:
        '201':
          description: The learner, playing uniformly.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Learner'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/learners/{id}:
    get:
      tags:
      - learners
      summary: Get a learner
      operationId: get_learner
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: The learner.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Learner'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    delete:
      tags:
      - learners
      summary: Delete a learner
      operationId: delete_learner
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '204':
          description: The learner is deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/learners/{id}/steps:
    post:
      tags:
      - learners
      summary: Update a learner with a batch of observations
      description: |-
        Gather the batch by playing `behavior_policy`. It names the learner's `iteration`, so a retry never counts twice.
        A batch with any fault changes nothing.
      operationId: step_learner
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Batch'
        required: true
      responses:
        '200':
          description: The learner after one update.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Learner'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '409':
          $ref: '#/components/responses/StaleIteration'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/preview:
    post:
      tags:
      - explanation
      summary: Preview a game's file
      description: Takes what `POST /v1/games` takes, and stores nothing.
      operationId: preview_game
      parameters:
      - name: format
        in: query
        description: The file's format. By default its content tells.
        required: false
        schema:
          $ref: '#/components/schemas/GameFormat'
      - name: discount
        in: query
        description: Supplies or overrides the game's discount.
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: horizon
        in: query
        description: Ends the game after so many steps, a million at the most. The discount is then 1 by default.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: property
        in: query
        description: What to ask of a model checker's export, such as <<1>>Pmax=?[F "goal"].
        required: false
        schema:
          type: string
          maxLength: 4000
      - name: objective
        in: query
        description: Supplies or overrides the row player's objective. To minimize makes payoffs losses.
        required: false
        schema:
          $ref: '#/components/schemas/Objective'
      - name: name
        in: query
        description: Supplies or overrides the game's name.
        required: false
        schema:
          type: string
          maxLength: 1000
      - name: layout
        in: query
        description: Settles a table that could be read in two ways. Pairs are both players' payoffs.
        required: false
        schema:
          $ref: '#/components/schemas/TableLayout'
      - name: aggregate
        in: query
        description: Lines that repeat a cell are plays of it, and are averaged.
        required: false
        schema:
          $ref: '#/components/schemas/Aggregate'
      - name: orient
        in: query
        description: Whether the outer keys of a data frame's JSON are its rows (index) or its columns.
        required: false
        schema:
          $ref: '#/components/schemas/Orient'
      - name: column.state
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `state`.
        required: false
        schema:
          type: string
      - name: column.action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `action`.
        required: false
        schema:
          type: string
      - name: column.row_action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `row_action`.
        required: false
        schema:
          type: string
      - name: column.column_action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `column_action`.
        required: false
        schema:
          type: string
      - name: column.payoff
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `payoff`.
        required: false
        schema:
          type: string
      - name: column.next_state
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `next_state`.
        required: false
        schema:
          type: string
      - name: column.probability
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `probability`.
        required: false
        schema:
          type: string
      - name: column.done
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `done`.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GameDefinition'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/GameForm'
        required: true
      responses:
        '200':
          description: The file's first cells, and its start state.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Preview'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrDeadlineExceeded'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/solve:
    post:
      tags:
      - solve
      summary: Solve a game in one request
      description: |-
        Stores the game, queues a job and waits for it: 60 seconds, or as `Prefer` says. The body is a game in any
        format, gzipped or not, or a form with its file or files. The job goes on if the client leaves.
      operationId: solve
      parameters:
      - name: method
        in: query
        description: 'The algorithm to run. Default: ogda.'
        required: false
        schema:
          $ref: '#/components/schemas/Method'
      - name: tolerance
        in: query
        description: 'The gap to reach, in payoff units; 0 runs to a limit. Default: 1e-6 of the payoff range.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: relative_tolerance
        in: query
        description: 'Each state''s bounds must also come within this share of its stakes. Default: 1e-6, or off with a tolerance.'
        required: false
        schema:
          type: number
          format: double
          exclusiveMinimum: 0
      - name: max_iterations
        in: query
        description: 'The most updates to make. Default: set by the method.'
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: max_passes
        in: query
        description: 'The most work to do, in passes over the game. Default: no limit.'
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: time_limit_seconds
        in: query
        description: 'The longest to solve for. Default: 3600.'
        required: false
        schema:
          type: number
          format: double
          exclusiveMinimum: 0
      - name: polish
        in: query
        description: 'False leaves the exact phase out. Only for `ogda`. Default: true.'
        required: false
        schema:
          type: boolean
      - name: equilibrium
        in: query
        description: 'Which optimal policies to return. Maximum entropy gives equal actions equal shares. Only for `ogda`, `policy_iteration`, `value_iteration`. Default: any.'
        required: false
        schema:
          $ref: '#/components/schemas/Equilibrium'
      - name: step_size
        in: query
        description: 'A step on the game''s own payoffs, or a rule. The theory''s step is the paper''s bound over the payoff range. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `independent_pg`, `wolf_phc`. Default: auto.'
        required: false
        schema:
          $ref: '#/components/schemas/StepSize'
      - name: step_ratio
        in: query
        description: 'The second step over the first: the column player''s in independent_pg, and the losing step in wolf_phc. Only for `independent_pg`, `wolf_phc`. Default: 100 for independent_pg, 2 for wolf_phc.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1000000
          minimum: 1e-6
      - name: critic_rate
        in: query
        description: 'How fast the critic follows its target. The harmonic schedule is the paper''s. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `fictitious_play`, `minimax_q`, `wolf_phc`. Default: auto.'
        required: false
        schema:
          $ref: '#/components/schemas/CriticRate'
      - name: snapshot_every
        in: query
        description: 'The iterations between snapshots. Default: spaced geometrically.'
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: metrics_every
        in: query
        description: 'The iterations between measurements of the gap. Default: spaced geometrically.'
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: trajectory_length
        in: query
        description: 'The steps sampled for each update. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 10000.'
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: exploration
        in: query
        description: 'Twice the share of uniform play: the paper''s epsilon-prime. For minimax_q the default is 1. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 0.04.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: unvisited
        in: query
        description: 'What is assumed of the states and actions that a trajectory missed. Only for `ogda_sampled`. Default: neutral.'
        required: false
        schema:
          $ref: '#/components/schemas/Unvisited'
      - name: seed
        in: query
        description: 'The seed of sampled play. With a random initial, every method takes one. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 0.'
        required: false
        schema:
          type: integer
          minimum: 0
      - name: initial
        in: query
        description: The first policies. Random ones are drawn from `seed`.
        required: false
        schema:
          $ref: '#/components/schemas/InitialRule'
      - name: format
        in: query
        description: The file's format. By default its content tells.
        required: false
        schema:
          $ref: '#/components/schemas/GameFormat'
      - name: discount
        in: query
        description: Supplies or overrides the game's discount.
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: horizon
        in: query
        description: Ends the game after so many steps, a million at the most. The discount is then 1 by default.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: property
        in: query
        description: What to ask of a model checker's export, such as <<1>>Pmax=?[F "goal"].
        required: false
        schema:
          type: string
          maxLength: 4000
      - name: objective
        in: query
        description: Supplies or overrides the row player's objective. To minimize makes payoffs losses.
        required: false
        schema:
          $ref: '#/components/schemas/Objective'
      - name: name
        in: query
        description: Supplies or overrides the game's name.
        required: false
        schema:
          type: string
          maxLength: 1000
      - name: layout
        in: query
        description: Settles a table that could be read in two ways. Pairs are both players' payoffs.
        required: false
        schema:
          $ref: '#/components/schemas/TableLayout'
      - name: aggregate
        in: query
        description: Lines that repeat a cell are plays of it, and are averaged.
        required: false
        schema:
          $ref: '#/components/schemas/Aggregate'
      - name: orient
        in: query
        description: Whether the outer keys of a data frame's JSON are its rows (index) or its columns.
        required: false
        schema:
          $ref: '#/components/schemas/Orient'
      - name: column.state
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `state`.
        required: false
        schema:
          type: string
      - name: column.action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `action`.
        required: false
        schema:
          type: string
      - name: column.row_action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `row_action`.
        required: false
        schema:
          type: string
      - name: column.column_action
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `column_action`.
        required: false
        schema:
          type: string
      - name: column.payoff
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `payoff`.
        required: false
        schema:
          type: string
      - name: column.next_state
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `next_state`.
        required: false
        schema:
          type: string
      - name: column.probability
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `probability`.
        required: false
        schema:
          type: string
      - name: column.done
        in: query
        description: The heading, or the number from 1, of the column of a long table that holds `done`.
        required: false
        schema:
          type: string
      - name: labels
        in: query
        description: Key policies and values by the names of states and actions.
        required: false
        schema:
          type: boolean
      - name: Prefer
        in: header
        description: '`wait=N` holds the reply until the job or sweep is done, or for N seconds (60 at most).'
        required: false
        schema:
          type: string
        example: wait=30
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GameDefinition'
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/GameForm'
        required: true
      responses:
        '200':
          description: The result.
          headers:
            Location:
              schema:
                type: string
              description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SolveResult'
        '202':
          description: The job, which is not done yet.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '409':
          $ref: '#/components/responses/NoResult'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/QueueFullOrBusy'
        '500':
          $ref: '#/components/responses/JobFailedOrInternal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/sweeps:
    get:
      tags:
      - sweeps
      summary: List sweeps, in the order of their labels
      operationId: list_sweeps
      parameters:
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          $ref: '#/components/schemas/Label'
      responses:
        '200':
          description: A page of sweeps.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Sweep'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    post:
      tags:
      - sweeps
      summary: Submit many jobs
      description: |-
        All are accepted, or none. Labels take turns in the queue, so a sweep does not hold up other work. A label that
        is already in use gains the new jobs.
      operationId: create_sweep
      parameters:
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.'
        required: false
        schema:
          type: string
          pattern: ^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SweepRequest'
        required: true
      responses:
        '202':
          description: The jobs are accepted.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubmittedSweep'
        '400':
          $ref: '#/components/responses/UnreadableBody'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '408':
          $ref: '#/components/responses/RequestTimeout'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedEncoding'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLargeOrIdempotencyKeyReused'
        '429':
          $ref: '#/components/responses/QueueFullOrBusy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/sweeps/{label}:
    get:
      tags:
      - sweeps
      summary: Count a sweep's jobs by status, or wait for them
      description: '`GET /v1/jobs?label=` lists them.'
      operationId: get_sweep
      parameters:
      - name: label
        in: path
        required: true
        schema:
          $ref: '#/components/schemas/Label'
      - name: Prefer
        in: header
        description: '`wait=N` holds the reply until the job or sweep is done, or for N seconds (60 at most).'
        required: false
        schema:
          type: string
        example: wait=30
      responses:
        '200':
          description: The sweep.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sweep'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
    delete:
      tags:
      - sweeps
      summary: Delete a sweep's jobs
      description: Those that are running are stopped. Their games stay.
      operationId: delete_sweep
      parameters:
      - name: label
        in: path
        required: true
        schema:
          $ref: '#/components/schemas/Label'
      responses:
        '204':
          description: The jobs are deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/sweeps/{label}/cancel:
    post:
      tags:
      - sweeps
      summary: Cancel a sweep's unfinished jobs
      operationId: cancel_sweep
      parameters:
      - name: label
        in: path
        required: true
        schema:
          $ref: '#/components/schemas/Label'
      responses:
        '200':
          description: The sweep. Its running jobs stop within a second.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sweep'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/CrossSiteRequestOrForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/sweeps/{label}/curves:
    get:
      tags:
      - sweeps
      summary: Get a sweep's gaps against its work
      description: |-
        Jobs that differ in their seeds alone make one curve, with their lowest, median and highest gap. It can be read while
        they run.
      operationId: get_sweep_curves
      parameters:
      - name: label
        in: path
        required: true
        schema:
          $ref: '#/components/schemas/Label'
      - name: axis
        in: query
        description: The measure of work. Passes by default.
        required: false
        schema:
          $ref: '#/components/schemas/Axis'
      responses:
        '200':
          description: The curves, in the order of submission.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Curve'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/sweeps/{label}/metrics:
    get:
      tags:
      - sweeps
      summary: Get every metrics item of a sweep
      description: All come in one reply, job by job.
      operationId: get_sweep_metrics
      parameters:
      - name: label
        in: path
        required: true
        schema:
          $ref: '#/components/schemas/Label'
      - name: format
        in: query
        description: JSON by default.
        required: false
        schema:
          $ref: '#/components/schemas/MetricsFormat'
      responses:
        '200':
          description: The items, each with its job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_SweepMetric'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
  /v1/sweeps/{label}/results:
    get:
      tags:
      - sweeps
      summary: Get every result of a sweep
      description: All come in one reply, in the order of submission. In CSV each setting has a column.
      operationId: get_sweep_results
      parameters:
      - name: label
        in: path
        required: true
        schema:
          $ref: '#/components/schemas/Label'
      - name: format
        in: query
        description: JSON by default.
        required: false
        schema:
          $ref: '#/components/schemas/MetricsFormat'
      responses:
        '200':
          description: An item for each job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_SweepResult'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '403':
          $ref: '#/components/responses/ForeignHost'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NewerVersion'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/InvalidInputOrJobTooLarge'
        '429':
          $ref: '#/components/responses/Busy'
        '500':
          $ref: '#/components/responses/Internal'
        '503':
          $ref: '#/components/responses/DatabaseUnavailable'
        '507':
          $ref: '#/components/responses/StorageFull'
      security:
      - api_key: []
      - {}
components:
  schemas:
    ActionOrder:
      type: string
      description: The order in which a state's actions are listed.
      enum:
      - game
      - probability
    ActionValues:
      oneOf:
      - type: array
        items:
          type: array
          items:
            $ref: '#/components/schemas/ExtendedNumber'
      - type: object
        additionalProperties:
          $ref: '#/components/schemas/ValuesByActionName'
        propertyNames:
          type: string
      description: A value for each action of each state. That of a forbidden action is infinite.
    ActionView:
      type: object
      required:
      - action
      - index
      - probability
      - action_value
      - cost
      properties:
        action:
          type: string
          description: The action's name.
        index:
          type: integer
          minimum: 0
        probability:
          type: number
          format: double
        action_value:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The row player's value if it is played once, against the other's policy.
        cost:
          $ref: '#/components/schemas/ExtendedNumber'
          description: What its player loses by that, beside the best action. It is infinite for a forbidden one.
    Actions:
      oneOf:
      - type: array
        items:
          type: integer
          format: int64
          minimum: 0
      - type: object
        additionalProperties:
          type: array
          items:
            type: string
        propertyNames:
          type: string
      description: 'The learner''s own actions: a count for each state, or their names by the name of the state.'
    Aggregate:
      type: string
      enum:
      - mean
    Axis:
      type: string
      description: A measure of work.
      enum:
      - passes
      - steps_sampled
      - iteration
      - elapsed_seconds
    Batch:
      type: object
      required:
      - iteration
      - observations
      properties:
        iteration:
          type: integer
          format: int64
          description: The learner's `iteration` when the batch was gathered.
          minimum: 0
        observations:
          type: array
          items:
            $ref: '#/components/schemas/Observation'
          minItems: 1
      additionalProperties: false
      examples:
      - iteration: 0
        observations:
        - action: go on
          next_state: play
          payoff: 1
          state: play
        - action: stop
          next_state: null
          payoff: 0
          state: play
    BestResponse:
      type: object
      description: The best that a player can do against a fixed opponent. With a horizon, this is one step's part.
      required:
      - player
      - policy
      - value
      - values
      - action_values
      properties:
        player:
          $ref: '#/components/schemas/Player'
          description: The player who responds.
        policy:
          $ref: '#/components/schemas/PerAction'
        value:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The row player's value at the start state.
        values:
          $ref: '#/components/schemas/PerState'
        action_values:
          $ref: '#/components/schemas/ActionValues'
          description: The row player's value if the responder takes each action once, and plays its best from then on.
    BestResponseReply:
      allOf:
      - type: object
        description: The best that a player can do against a fixed opponent. With a horizon, this is one step's part.
        required:
        - player
        - policy
        - value
        - values
        - action_values
        properties:
          player:
            $ref: '#/components/schemas/Player'
            description: The player who responds.
          policy:
            $ref: '#/components/schemas/PerAction'
          value:
            $ref: '#/components/schemas/ExtendedNumber'
            description: The row player's value at the start state.
          values:
            $ref: '#/components/schemas/PerState'
          action_values:
            $ref: '#/components/schemas/ActionValues'
            description: The row player's value if the responder takes each action once, and plays its best from then on.
      - type: object
        required:
        - warnings
        properties:
          warnings:
            type: array
            items:
              type: string
      description: A reply, with what was adjusted in the policies that it answers.
    ByActionName:
      type: object
      description: A number for each action of one state, by name.
      additionalProperties:
        type: number
        format: double
      propertyNames:
        type: string
    ComparisonRequest:
      type: object
      required:
      - label
      - game_id
      properties:
        label:
          $ref: '#/components/schemas/Label'
        game_id:
          type: string
          format: uuid
        methods:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Method'
          description: By default, every method that only learns.
          minItems: 1
        seeds:
          type:
          - integer
          - 'null'
          format: int64
          description: The runs of each method, from the setting `seed` upward.
          default: 5
          maximum: 100
          minimum: 1
        settings:
          oneOf:
          - $ref: '#/components/schemas/Settings'
            description: Each method takes those that it uses.
          - type: 'null'
      additionalProperties: false
      examples:
      - game_id: 019c1356-7a80-7000-8000-5d2f3c1e9b47
        label: rivals
        methods:
        - ogda_plain
        - gda
        - wolf_phc
        seeds: 3
        settings:
          max_passes: 10000
    Coverage:
      type: object
      description: How much of the state space a batch of observations touched.
      required:
      - states_seen
      - states
      - actions_seen
      - actions
      properties:
        states_seen:
          type: integer
          description: The states that the batch has.
          minimum: 0
        states:
          type: integer
          description: All states.
          minimum: 0
        actions_seen:
          type: integer
          description: The actions that the batch has.
          minimum: 0
        actions:
          type: integer
          description: All actions, over all states.
          minimum: 0
    CriticRate:
      oneOf:
      - $ref: '#/components/schemas/CriticRule'
      - type: number
        format: double
        maximum: 1
        exclusiveMinimum: 0
    CriticRule:
      type: string
      enum:
      - auto
      - harmonic
    Curve:
      type: object
      description: The solves that differ in their seeds alone.
      required:
      - name
      - method
      - is_regret
      - runs
      - points
      properties:
        name:
          type: string
          description: The method's title, with the settings in which it differs from other curves.
        method:
          type: string
          description: The method.
        is_regret:
          type: boolean
          description: Whether its gaps are regrets against a fixed opponent.
        runs:
          type: integer
          description: The number of solves.
          minimum: 0
        points:
          type: array
          items:
            $ref: '#/components/schemas/CurvePoint'
          description: In the order of their work.
    CurvePoint:
      type: object
      description: The last gaps that a curve's solves had certified after some work.
      required:
      - work
      - lowest
      - median
      - highest
      properties:
        work:
          type: number
          format: double
          description: The work.
        lowest:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The lowest gap.
        median:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The median gap.
        highest:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The highest gap.
    DenseGame:
      type: object
      description: A game as NumPy's `tolist()` gives it, or one matrix that is played once.
      required:
      - payoffs
      properties:
        name:
          type:
          - string
          - 'null'
          description: At most 1,000 characters, unless the query overrides it.
        discount:
          type:
          - number
          - 'null'
          format: double
          description: From 0 to 1. Required if there is a transition and no horizon. The query overrides it.
        horizon:
          type:
          - integer
          - 'null'
          format: int32
          description: The number of steps after which the game ends. The query overrides it.
          maximum: 1000000
          minimum: 1
        unfinished_payoff:
          oneOf:
          - $ref: '#/components/schemas/ExtendedNumber'
            description: What play that never ends, or that the horizon cuts off, pays on top of its sum. By default, 0.
          - type: 'null'
        objective:
          oneOf:
          - $ref: '#/components/schemas/Objective'
          - type: 'null'
        players:
          oneOf:
          - $ref: '#/components/schemas/Players'
          - type: 'null'
        start:
          oneOf:
          - $ref: '#/components/schemas/Start'
          - type: 'null'
        payoffs:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/PayoffOrRow'
          description: By state, row action and column action; or a single matrix.
          minItems: 1
        transitions:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: array
              items:
                oneOf:
                - $ref: '#/components/schemas/Transition'
                - type: 'null'
          description: By state, row action, column action and next state.
      additionalProperties: false
      examples:
      - payoffs:
        - - 0
          - -1
          - 1
        - - 1
          - 0
          - -1
        - - -1
          - 1
          - 0
    DownloadFormat:
      type: string
      enum:
      - json
      - npz
      - csv
    Episode:
      type: object
      required:
      - total
      - length
      - truncated
      - steps
      properties:
        total:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The discounted sum of its payoffs.
        length:
          type: integer
          format: int64
          minimum: 0
        truncated:
          type: boolean
        steps:
          type: array
          items:
            $ref: '#/components/schemas/Move'
          description: Its first hundred steps.
    Equilibrium:
      type: string
      enum:
      - any
      - max_entropy
    ErrorCode:
      type: string
      description: A stable name for a kind of error.
      enum:
      - unreadable_body
      - unauthorized
      - cross_site_request
      - foreign_host
      - not_found
      - method_not_allowed
      - request_timeout
      - game_has_jobs
      - no_result
      - stale_iteration
      - newer_version
      - too_large
      - unsupported_encoding
      - invalid_input
      - job_too_large
      - deadline_exceeded
      - idempotency_key_reused
      - queue_full
      - busy
      - job_failed
      - internal
      - database_unavailable
      - shutting_down
      - storage_full
    Evaluation:
      type: object
      description: What a pair of policies earns, and what each of them guarantees.
      required:
      - value
      - values
      - lower
      - upper
      - gap
      - nash_conv
      - exploitability
      - warnings
      properties:
        value:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The value at the start state when the two play each other.
        values:
          $ref: '#/components/schemas/PerState'
        lower:
          $ref: '#/components/schemas/PerState'
        upper:
          $ref: '#/components/schemas/PerState'
        gap:
          $ref: '#/components/schemas/ExtendedNumber'
          description: 'The largest `upper - lower`: 0 at an equilibrium.'
        nash_conv:
          $ref: '#/components/schemas/ExtendedNumber'
          description: '`upper - lower` at the start: what the players together would gain by best responses.'
        exploitability:
          $ref: '#/components/schemas/ExtendedNumber'
          description: Half of `nash_conv`, as OpenSpiel names it.
        warnings:
          type: array
          items:
            type: string
    Example:
      type: object
      description: A built-in game.
      required:
      - name
      - title
      - description
      properties:
        name:
          type: string
          description: The last part of its address, `/v1/examples/{name}`.
          examples:
          - big-match
        title:
          type: string
          examples:
          - Big Match
        description:
          type: string
          description: What it models.
    ExampleList:
      type: object
      description: All the built-in games.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Example'
        next:
          type:
          - string
          - 'null'
          description: 'Always null: they fit on one page.'
    ExtendedNumber:
      oneOf:
      - type: number
      - type: string
        enum:
        - Infinity
        - -Infinity
      description: A number. Without a discount it may be infinite, and is then a string.
    Fault:
      type: object
      description: One thing that is wrong with an input.
      required:
      - at
      - message
      properties:
        at:
          type: string
          description: The JSON path, line, cell or parameter.
          example: states[0].transitions[0][1]
        message:
          type: string
          description: The cause.
          example: there is no state "wn"; did you mean "won"?
    File:
      type: string
      format: binary
      description: The bytes of a file.
    Forbidden:
      type: object
      description: An action to forbid.
      required:
      - player
      - action
      properties:
        player:
          $ref: '#/components/schemas/Player'
        action:
          $ref: '#/components/schemas/NameOrIndex'
        state:
          oneOf:
          - $ref: '#/components/schemas/NameOrIndex'
            description: By default, every state that has an action of that name.
          - type: 'null'
      additionalProperties: false
    FullGame:
      type: object
      description: A game, state by state.
      required:
      - states
      properties:
        name:
          type:
          - string
          - 'null'
          description: At most 1,000 characters, unless the query overrides it.
        discount:
          type:
          - number
          - 'null'
          format: double
          description: From 0 to 1. Required if there is a transition and no horizon. The query overrides it.
        horizon:
          type:
          - integer
          - 'null'
          format: int32
          description: The number of steps after which the game ends. The query overrides it.
          maximum: 1000000
          minimum: 1
        unfinished_payoff:
          oneOf:
          - $ref: '#/components/schemas/ExtendedNumber'
            description: What play that never ends, or that the horizon cuts off, pays on top of its sum. By default, 0.
          - type: 'null'
        objective:
          oneOf:
          - $ref: '#/components/schemas/Objective'
          - type: 'null'
        players:
          oneOf:
          - $ref: '#/components/schemas/Players'
          - type: 'null'
        start:
          oneOf:
          - $ref: '#/components/schemas/Start'
            description: The first state by default.
          - type: 'null'
        states:
          type: array
          items:
            $ref: '#/components/schemas/GameState'
          minItems: 1
      additionalProperties: false
      examples:
      - discount: 0.9
        name: Big Match
        states:
        - column_actions:
          - left
          - right
          name: play
          payoffs:
          - - 1
            - 0
          - - 0
            - 1
          row_actions:
          - stop
          - go on
          transitions:
          - - won
            - null
          - - play
            - play
        - name: won
          payoffs:
          - - 1
          transitions:
          - - won
    Game:
      allOf:
      - type: object
        description: What is known of a game without reading its arrays.
        required:
        - name
        - discount
        - horizon
        - has_undiscounted_cycles
        - objective
        - players
        - start
        - state_count
        - cell_count
        - entry_count
        - action_count
        - forbidden_count
        - largest_stage
        - payoff_scale
        - bytes
        - read_as
        - warnings
        properties:
          name:
            type:
            - string
            - 'null'
            description: The game's name.
            example: Big Match
          discount:
            type: number
            format: double
            description: The discount factor.
            example: 0.9
          horizon:
            type:
            - integer
            - 'null'
            format: int32
            description: The number of steps after which the game ends.
            minimum: 0
          has_undiscounted_cycles:
            type: boolean
            description: Whether play can go round a cycle with neither a discount nor a horizon. Values may then be infinite.
          objective:
            $ref: '#/components/schemas/Objective'
            description: The row player's objective.
          players:
            $ref: '#/components/schemas/Players'
            description: The players' names.
          start:
            type: integer
            description: The index of the start state; of the likeliest, if play starts at random.
            minimum: 0
          state_count:
            type: integer
            description: The number of states.
            example: 2
            minimum: 0
          cell_count:
            type: integer
            description: The number of (state, row action, column action) triples.
            example: 5
            minimum: 0
          entry_count:
            type: integer
            description: The number of non-zero transition probabilities.
            example: 4
            minimum: 0
          action_count:
            type: integer
            description: The actions of both players, over all states.
            example: 6
            minimum: 0
          forbidden_count:
            type: integer
            description: How many of them are forbidden by infinite payoffs.
            example: 0
            minimum: 0
          largest_stage:
            type: integer
            description: The cells of the state that has the most.
            example: 4
            minimum: 0
          payoff_scale:
            type: number
            format: double
            description: The payoff range, of which the default tolerance is a millionth. If all payoffs are equal, their size, or 1.
            example: 1.0
          bytes:
            type: integer
            format: int64
            description: The memory that the game takes.
            minimum: 0
          read_as:
            type: string
            description: How the game was read.
            example: A long table of 3 states; Defender (row) minimizes Loss; discount 0.9
          warnings:
            type: array
            items:
              type: string
            description: What was adjusted or assumed while the game was read.
      - type: object
        required:
        - id
        - parent_id
        - created_at
        properties:
          id:
            type: string
            format: uuid
          parent_id:
            type:
            - string
            - 'null'
            format: uuid
            description: The game that this is a variant of. That one may since have been deleted.
          created_at:
            $ref: '#/components/schemas/Timestamp'
      description: A stored game.
    GameDefinition:
      oneOf:
      - $ref: '#/components/schemas/FullGame'
      - $ref: '#/components/schemas/DenseGame'
      description: 'A game: state by state, or as dense arrays. A bare matrix is read too, like a file in any other format.'
    GameFile:
      type: string
      enum:
      - npz
      - csv
    GameForm:
      type: object
      description: A form with a game in any format. A `.tra` file's companions are more files. Other fields count as query parameters.
      required:
      - file
      properties:
        file:
          type: string
          format: binary
          description: The bytes of a file.
    GameFormat:
      type: string
      enum:
      - json
      - npz
      - csv
      - tsv
      - xlsx
      - nfg
    GameState:
      type: object
      required:
      - payoffs
      properties:
        name:
          type:
          - string
          - 'null'
        row_actions:
          type:
          - array
          - 'null'
          items:
            type: string
        column_actions:
          type:
          - array
          - 'null'
          items:
            type: string
        payoffs:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/ExtendedNumber'
          description: By row action, then by column action. A whole row or column that loses without end forbids that action.
          minItems: 1
        transitions:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              oneOf:
              - $ref: '#/components/schemas/Transition'
              - type: 'null'
          description: Laid out like `payoffs`. Null ends the game, and so does a state without transitions.
      additionalProperties: false
    GameSummary:
      type: object
      description: What is known of a game without reading its arrays.
      required:
      - name
      - discount
      - horizon
      - has_undiscounted_cycles
      - objective
      - players
      - start
      - state_count
      - cell_count
      - entry_count
      - action_count
      - forbidden_count
      - largest_stage
      - payoff_scale
      - bytes
      - read_as
      - warnings
      properties:
        name:
          type:
          - string
          - 'null'
          description: The game's name.
          example: Big Match
        discount:
          type: number
          format: double
          description: The discount factor.
          example: 0.9
        horizon:
          type:
          - integer
          - 'null'
          format: int32
          description: The number of steps after which the game ends.
          minimum: 0
        has_undiscounted_cycles:
          type: boolean
          description: Whether play can go round a cycle with neither a discount nor a horizon. Values may then be infinite.
        objective:
          $ref: '#/components/schemas/Objective'
          description: The row player's objective.
        players:
          $ref: '#/components/schemas/Players'
          description: The players' names.
        start:
          type: integer
          description: The index of the start state; of the likeliest, if play starts at random.
          minimum: 0
        state_count:
          type: integer
          description: The number of states.
          example: 2
          minimum: 0
        cell_count:
          type: integer
          description: The number of (state, row action, column action) triples.
          example: 5
          minimum: 0
        entry_count:
          type: integer
          description: The number of non-zero transition probabilities.
          example: 4
          minimum: 0
        action_count:
          type: integer
          description: The actions of both players, over all states.
          example: 6
          minimum: 0
        forbidden_count:
          type: integer
          description: How many of them are forbidden by infinite payoffs.
          example: 0
          minimum: 0
        largest_stage:
          type: integer
          description: The cells of the state that has the most.
          example: 4
          minimum: 0
        payoff_scale:
          type: number
          format: double
          description: The payoff range, of which the default tolerance is a millionth. If all payoffs are equal, their size, or 1.
          example: 1.0
        bytes:
          type: integer
          format: int64
          description: The memory that the game takes.
          minimum: 0
        read_as:
          type: string
          description: How the game was read.
          example: A long table of 3 states; Defender (row) minimizes Loss; discount 0.9
        warnings:
          type: array
          items:
            type: string
          description: What was adjusted or assumed while the game was read.
    Health:
      type: object
      required:
      - status
      - version
      properties:
        status:
          type: string
          example: ok
        version:
          type: string
    Initial:
      type: object
      description: 'Where to start: another job''s result, on a game of the same shape; or policies and a critic.'
      properties:
        job_id:
          type:
          - string
          - 'null'
          format: uuid
        row_policy:
          oneOf:
          - $ref: '#/components/schemas/Policy'
          - type: 'null'
        column_policy:
          oneOf:
          - $ref: '#/components/schemas/Policy'
          - type: 'null'
        critic:
          oneOf:
          - $ref: '#/components/schemas/PerState'
          - type: 'null'
      additionalProperties: false
    InitialEcho:
      type: object
      description: Where the solve started, if not from uniform play.
      properties:
        job_id:
          type:
          - string
          - 'null'
          format: uuid
        given:
          type: array
          items:
            type: string
          description: Which of `row_policy`, `column_policy` and `critic` the request gave.
    InitialRule:
      type: string
      enum:
      - uniform
      - random
    Job:
      type: object
      description: A request to solve a game, and what has become of it.
      required:
      - id
      - game_id
      - label
      - status
      - done
      - settings
      - progress
      - termination
      - error
      - warnings
      - attempt
      - created_at
      - started_at
      - finished_at
      properties:
        id:
          type: string
          format: uuid
        game_id:
          type: string
          format: uuid
        label:
          type:
          - string
          - 'null'
          description: The sweep that the job belongs to.
        status:
          $ref: '#/components/schemas/Status'
          description: 'A job that stopped at a limit has `succeeded`: see `termination`.'
        done:
          type: boolean
          description: Whether the status is final.
        settings:
          $ref: '#/components/schemas/SettingsEcho'
        progress:
          oneOf:
          - $ref: '#/components/schemas/Progress'
            description: Null until the first metrics item.
          - type: 'null'
        termination:
          oneOf:
          - $ref: '#/components/schemas/Termination'
          - type: 'null'
        error:
          type:
          - string
          - 'null'
          description: Why the job failed.
        warnings:
          type: array
          items:
            type: string
          description: What was adjusted in the settings, and whether snapshots or metrics were thinned.
        attempt:
          type: integer
          format: int64
          description: How many times a worker has taken the job.
          minimum: 0
        created_at:
          $ref: '#/components/schemas/Timestamp'
        started_at:
          oneOf:
          - $ref: '#/components/schemas/Timestamp'
          - type: 'null'
        finished_at:
          oneOf:
          - $ref: '#/components/schemas/Timestamp'
          - type: 'null'
    JobEvaluation:
      type: object
      description: How a job's policy fares against an opponent.
      required:
      - value
      - values
      - best_response
      - regret
      - opponent_exploitability
      - warnings
      properties:
        value:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The value at the start state when the job's policy plays the opponent.
        values:
          $ref: '#/components/schemas/PerState'
        best_response:
          $ref: '#/components/schemas/BestResponse'
        regret:
          $ref: '#/components/schemas/ExtendedNumber'
          description: What the job's policy leaves on the table against this opponent.
        opponent_exploitability:
          oneOf:
          - $ref: '#/components/schemas/ExtendedNumber'
            description: |-
              What the opponent's policy gives away at the start to a best response, against the game's value. Null, with a
              warning, if that value cannot be proved.
          - type: 'null'
        warnings:
          type: array
          items:
            type: string
    JobPolicy:
      type: object
      description: That player's policy in a job's result, on a game of the same shape.
      required:
      - job_id
      properties:
        job_id:
          type: string
          format: uuid
      additionalProperties: false
    JobRequest:
      type: object
      required:
      - game_id
      properties:
        game_id:
          type: string
          format: uuid
        settings:
          oneOf:
          - $ref: '#/components/schemas/Settings'
          - type: 'null'
        label:
          oneOf:
          - $ref: '#/components/schemas/Label'
            description: Adds the job to a sweep.
          - type: 'null'
      additionalProperties: false
      examples:
      - game_id: 019c1356-7a80-7000-8000-5d2f3c1e9b47
        settings:
          tolerance: 0.0001
    Label:
      type: string
      description: The name of a sweep.
      examples:
      - step-sizes
      pattern: ^[A-Za-z0-9][A-Za-z0-9._=:-]{0,99}$
    Learner:
      allOf:
      - allOf:
        - type: object
          required:
          - discount
          - objective
          - step_size
          - exploration
          - unvisited
          - state_count
          - action_count
          properties:
            discount:
              type: number
              format: double
              example: 0.9
            objective:
              $ref: '#/components/schemas/Objective'
            step_size:
              $ref: '#/components/schemas/NumberOrWord'
            exploration:
              type: number
              format: double
            unvisited:
              $ref: '#/components/schemas/Unvisited'
            state_count:
              type: integer
              minimum: 0
            action_count:
              type: integer
              description: Over all states.
              minimum: 0
        - type: object
          required:
          - id
          - iteration
          - created_at
          - updated_at
          properties:
            id:
              type: string
              format: uuid
            iteration:
              type: integer
              format: int64
              description: The updates made so far. The next batch must name this number.
              minimum: 0
            created_at:
              $ref: '#/components/schemas/Timestamp'
            updated_at:
              $ref: '#/components/schemas/Timestamp'
        description: A learner, without its policies.
      - type: object
        required:
        - policy
        - behavior_policy
        - critic
        properties:
          policy:
            $ref: '#/components/schemas/PerAction'
            description: What it has learned.
          behavior_policy:
            $ref: '#/components/schemas/PerAction'
            description: What to play while gathering the next batch.
          critic:
            $ref: '#/components/schemas/PerState'
            description: Its estimate of each state's value.
          coverage:
            $ref: '#/components/schemas/Coverage'
            description: 'After a step only: how much of the game the batch touched.'
      description: A learner and its policies.
    LearnerRequest:
      type: object
      required:
      - discount
      - actions
      properties:
        discount:
          type: number
          format: double
          description: At 1, episodes must end.
          maximum: 1
          minimum: 0
        objective:
          oneOf:
          - $ref: '#/components/schemas/Objective'
            description: Whether this learner seeks or avoids the payoffs that it is told.
          - type: 'null'
        actions:
          $ref: '#/components/schemas/Actions'
        step_size:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/StepSize'
        exploration:
          type:
          - number
          - 'null'
          format: double
          description: Twice the share of uniform play in `behavior_policy`.
          maximum: 1
          minimum: 0
        unvisited:
          oneOf:
          - $ref: '#/components/schemas/Unvisited'
          - type: 'null'
      additionalProperties: false
      examples:
      - actions:
          play:
          - stop
          - go on
          won:
          - stay
        discount: 0.9
    LearnerSummary:
      allOf:
      - type: object
        required:
        - discount
        - objective
        - step_size
        - exploration
        - unvisited
        - state_count
        - action_count
        properties:
          discount:
            type: number
            format: double
            example: 0.9
          objective:
            $ref: '#/components/schemas/Objective'
          step_size:
            $ref: '#/components/schemas/NumberOrWord'
          exploration:
            type: number
            format: double
          unvisited:
            $ref: '#/components/schemas/Unvisited'
          state_count:
            type: integer
            minimum: 0
          action_count:
            type: integer
            description: Over all states.
            minimum: 0
      - type: object
        required:
        - id
        - iteration
        - created_at
        - updated_at
        properties:
          id:
            type: string
            format: uuid
          iteration:
            type: integer
            format: int64
            description: The updates made so far. The next batch must name this number.
            minimum: 0
          created_at:
            $ref: '#/components/schemas/Timestamp'
          updated_at:
            $ref: '#/components/schemas/Timestamp'
      description: A learner, without its policies.
    Method:
      type: string
      enum:
      - ogda
      - ogda_plain
      - ogda_sampled
      - policy_iteration
      - value_iteration
      - gda
      - omwu
      - independent_pg
      - fictitious_play
      - minimax_q
      - wolf_phc
    Metric:
      type: object
      description: The state of a solve after some iterations.
      required:
      - iteration
      - phase
      - elapsed_seconds
      - gap
      - value
      - critic_residual
      - policy_change
      properties:
        iteration:
          type: integer
          format: int64
          description: The updates made so far, over all phases.
          minimum: 0
        phase:
          $ref: '#/components/schemas/Phase'
          description: The phase that made the last update.
        elapsed_seconds:
          type: number
          format: double
          description: The time spent solving.
        gap:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The certified duality gap of the iterate, or its regret against a fixed opponent.
        value:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The estimate of the start state's value, within its certified bounds.
        critic_residual:
          type: number
          format: double
          description: The largest distance between the critic and its target in the last update.
        policy_change:
          type: number
          format: double
          description: The largest change of a probability in the last update.
        passes:
          type:
          - number
          - 'null'
          format: double
          description: |-
            The work of the updates so far, in passes over the game. Certificates do not count. Jobs that an older version
            ran have none.
        steps_sampled:
          type:
          - integer
          - 'null'
          format: int64
          description: The steps sampled so far, if the method learns from sampled play.
          minimum: 0
        estimation_error:
          type:
          - number
          - 'null'
          format: double
          description: '`ogda_sampled` only: the last estimates'' error, as a root mean square over the actions played.'
    MetricsFormat:
      type: string
      enum:
      - json
      - csv
    Move:
      allOf:
      - type: object
        description: A cell, by its names and by its indices.
        required:
        - state
        - row_action
        - column_action
        - state_index
        - row_index
        - column_index
        properties:
          state:
            type: string
          row_action:
            type: string
          column_action:
            type: string
          state_index:
            type: integer
            minimum: 0
          row_index:
            type: integer
            minimum: 0
          column_index:
            type: integer
            minimum: 0
      - type: object
        required:
        - payoff
        - next_state
        - next_state_index
        properties:
          payoff:
            $ref: '#/components/schemas/ExtendedNumber'
          next_state:
            type:
            - string
            - 'null'
            description: Null if the step ended the game.
          next_state_index:
            type:
            - integer
            - 'null'
            minimum: 0
    NameOrIndex:
      oneOf:
      - type: string
      - type: integer
        format: int64
        minimum: 0
      description: A state or an action, by its name or its index.
    NumberOrWord:
      oneOf:
      - type: number
        format: double
      - type: string
      description: A constant, or the name of a rule.
    Objective:
      type: string
      description: Whether payoffs are gains (`maximize`) or losses (`minimize`).
      enum:
      - maximize
      - minimize
    Observation:
      type: object
      description: One step of play, as the learner saw it.
      required:
      - state
      - action
      - payoff
      - next_state
      properties:
        state:
          $ref: '#/components/schemas/NameOrIndex'
        action:
          $ref: '#/components/schemas/NameOrIndex'
        payoff:
          type: number
          format: double
        next_state:
          oneOf:
          - $ref: '#/components/schemas/NameOrIndex'
            description: Null ends an episode.
          - type: 'null'
      additionalProperties: false
    Opponent:
      type: object
      description: A player who keeps to one policy.
      required:
      - player
      - policy
      properties:
        player:
          $ref: '#/components/schemas/Player'
        policy:
          $ref: '#/components/schemas/Policy'
      additionalProperties: false
    OpponentEcho:
      type: object
      description: The player who stays fixed. Its policy is part of the result.
      required:
      - player
      properties:
        player:
          $ref: '#/components/schemas/Player'
    OpponentRequest:
      type: object
      required:
      - opponent
      properties:
        opponent:
          $ref: '#/components/schemas/Opponent'
      additionalProperties: false
      examples:
      - opponent:
          player: column
          policy: uniform
    Orient:
      type: string
      enum:
      - index
      - columns
    Page_Curve:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            type: object
            description: The solves that differ in their seeds alone.
            required:
            - name
            - method
            - is_regret
            - runs
            - points
            properties:
              name:
                type: string
                description: The method's title, with the settings in which it differs from other curves.
              method:
                type: string
                description: The method.
              is_regret:
                type: boolean
                description: Whether its gaps are regrets against a fixed opponent.
              runs:
                type: integer
                description: The number of solves.
                minimum: 0
              points:
                type: array
                items:
                  $ref: '#/components/schemas/CurvePoint'
                description: In the order of their work.
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_Game:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            allOf:
            - type: object
              description: What is known of a game without reading its arrays.
              required:
              - name
              - discount
              - horizon
              - has_undiscounted_cycles
              - objective
              - players
              - start
              - state_count
              - cell_count
              - entry_count
              - action_count
              - forbidden_count
              - largest_stage
              - payoff_scale
              - bytes
              - read_as
              - warnings
              properties:
                name:
                  type:
                  - string
                  - 'null'
                  description: The game's name.
                  example: Big Match
                discount:
                  type: number
                  format: double
                  description: The discount factor.
                  example: 0.9
                horizon:
                  type:
                  - integer
                  - 'null'
                  format: int32
                  description: The number of steps after which the game ends.
                  minimum: 0
                has_undiscounted_cycles:
                  type: boolean
                  description: Whether play can go round a cycle with neither a discount nor a horizon. Values may then be infinite.
                objective:
                  $ref: '#/components/schemas/Objective'
                  description: The row player's objective.
                players:
                  $ref: '#/components/schemas/Players'
                  description: The players' names.
                start:
                  type: integer
                  description: The index of the start state; of the likeliest, if play starts at random.
                  minimum: 0
                state_count:
                  type: integer
                  description: The number of states.
                  example: 2
                  minimum: 0
                cell_count:
                  type: integer
                  description: The number of (state, row action, column action) triples.
                  example: 5
                  minimum: 0
                entry_count:
                  type: integer
                  description: The number of non-zero transition probabilities.
                  example: 4
                  minimum: 0
                action_count:
                  type: integer
                  description: The actions of both players, over all states.
                  example: 6
                  minimum: 0
                forbidden_count:
                  type: integer
                  description: How many of them are forbidden by infinite payoffs.
                  example: 0
                  minimum: 0
                largest_stage:
                  type: integer
                  description: The cells of the state that has the most.
                  example: 4
                  minimum: 0
                payoff_scale:
                  type: number
                  format: double
                  description: The payoff range, of which the default tolerance is a millionth. If all payoffs are equal, their size, or 1.
                  example: 1.0
                bytes:
                  type: integer
                  format: int64
                  description: The memory that the game takes.
                  minimum: 0
                read_as:
                  type: string
                  description: How the game was read.
                  example: A long table of 3 states; Defender (row) minimizes Loss; discount 0.9
                warnings:
                  type: array
                  items:
                    type: string
                  description: What was adjusted or assumed while the game was read.
            - type: object
              required:
              - id
              - parent_id
              - created_at
              properties:
                id:
                  type: string
                  format: uuid
                parent_id:
                  type:
                  - string
                  - 'null'
                  format: uuid
                  description: The game that this is a variant of. That one may since have been deleted.
                created_at:
                  $ref: '#/components/schemas/Timestamp'
            description: A stored game.
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_Job:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            type: object
            description: A request to solve a game, and what has become of it.
            required:
            - id
            - game_id
            - label
            - status
            - done
            - settings
            - progress
            - termination
            - error
            - warnings
            - attempt
            - created_at
            - started_at
            - finished_at
            properties:
              id:
                type: string
                format: uuid
              game_id:
                type: string
                format: uuid
              label:
                type:
                - string
                - 'null'
                description: The sweep that the job belongs to.
              status:
                $ref: '#/components/schemas/Status'
                description: 'A job that stopped at a limit has `succeeded`: see `termination`.'
              done:
                type: boolean
                description: Whether the status is final.
              settings:
                $ref: '#/components/schemas/SettingsEcho'
              progress:
                oneOf:
                - $ref: '#/components/schemas/Progress'
                  description: Null until the first metrics item.
                - type: 'null'
              termination:
                oneOf:
                - $ref: '#/components/schemas/Termination'
                - type: 'null'
              error:
                type:
                - string
                - 'null'
                description: Why the job failed.
              warnings:
                type: array
                items:
                  type: string
                description: What was adjusted in the settings, and whether snapshots or metrics were thinned.
              attempt:
                type: integer
                format: int64
                description: How many times a worker has taken the job.
                minimum: 0
              created_at:
                $ref: '#/components/schemas/Timestamp'
              started_at:
                oneOf:
                - $ref: '#/components/schemas/Timestamp'
                - type: 'null'
              finished_at:
                oneOf:
                - $ref: '#/components/schemas/Timestamp'
                - type: 'null'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_LearnerSummary:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            allOf:
            - type: object
              required:
              - discount
              - objective
              - step_size
              - exploration
              - unvisited
              - state_count
              - action_count
              properties:
                discount:
                  type: number
                  format: double
                  example: 0.9
                objective:
                  $ref: '#/components/schemas/Objective'
                step_size:
                  $ref: '#/components/schemas/NumberOrWord'
                exploration:
                  type: number
                  format: double
                unvisited:
                  $ref: '#/components/schemas/Unvisited'
                state_count:
                  type: integer
                  minimum: 0
                action_count:
                  type: integer
                  description: Over all states.
                  minimum: 0
            - type: object
              required:
              - id
              - iteration
              - created_at
              - updated_at
              properties:
                id:
                  type: string
                  format: uuid
                iteration:
                  type: integer
                  format: int64
                  description: The updates made so far. The next batch must name this number.
                  minimum: 0
                created_at:
                  $ref: '#/components/schemas/Timestamp'
                updated_at:
                  $ref: '#/components/schemas/Timestamp'
            description: A learner, without its policies.
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_Metric:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            type: object
            description: The state of a solve after some iterations.
            required:
            - iteration
            - phase
            - elapsed_seconds
            - gap
            - value
            - critic_residual
            - policy_change
            properties:
              iteration:
                type: integer
                format: int64
                description: The updates made so far, over all phases.
                minimum: 0
              phase:
                $ref: '#/components/schemas/Phase'
                description: The phase that made the last update.
              elapsed_seconds:
                type: number
                format: double
                description: The time spent solving.
              gap:
                $ref: '#/components/schemas/ExtendedNumber'
                description: The certified duality gap of the iterate, or its regret against a fixed opponent.
              value:
                $ref: '#/components/schemas/ExtendedNumber'
                description: The estimate of the start state's value, within its certified bounds.
              critic_residual:
                type: number
                format: double
                description: The largest distance between the critic and its target in the last update.
              policy_change:
                type: number
                format: double
                description: The largest change of a probability in the last update.
              passes:
                type:
                - number
                - 'null'
                format: double
                description: |-
                  The work of the updates so far, in passes over the game. Certificates do not count. Jobs that an older version
                  ran have none.
              steps_sampled:
                type:
                - integer
                - 'null'
                format: int64
                description: The steps sampled so far, if the method learns from sampled play.
                minimum: 0
              estimation_error:
                type:
                - number
                - 'null'
                format: double
                description: '`ogda_sampled` only: the last estimates'' error, as a root mean square over the actions played.'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_SnapshotEntry:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            type: object
            description: A stored iterate.
            required:
            - iteration
            - phase
            properties:
              iteration:
                type: integer
                format: int64
                minimum: 0
              phase:
                $ref: '#/components/schemas/Phase'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_Sweep:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            type: object
            description: The jobs that carry one label.
            required:
            - label
            - job_count
            - counts
            - done
            properties:
              label:
                type: string
                example: step-sizes
              job_count:
                type: integer
                format: int64
                minimum: 0
              counts:
                $ref: '#/components/schemas/StatusCounts'
              done:
                type: boolean
                description: Whether no job is queued or running.
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_SweepMetric:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            allOf:
            - type: object
              description: The state of a solve after some iterations.
              required:
              - iteration
              - phase
              - elapsed_seconds
              - gap
              - value
              - critic_residual
              - policy_change
              properties:
                iteration:
                  type: integer
                  format: int64
                  description: The updates made so far, over all phases.
                  minimum: 0
                phase:
                  $ref: '#/components/schemas/Phase'
                  description: The phase that made the last update.
                elapsed_seconds:
                  type: number
                  format: double
                  description: The time spent solving.
                gap:
                  $ref: '#/components/schemas/ExtendedNumber'
                  description: The certified duality gap of the iterate, or its regret against a fixed opponent.
                value:
                  $ref: '#/components/schemas/ExtendedNumber'
                  description: The estimate of the start state's value, within its certified bounds.
                critic_residual:
                  type: number
                  format: double
                  description: The largest distance between the critic and its target in the last update.
                policy_change:
                  type: number
                  format: double
                  description: The largest change of a probability in the last update.
                passes:
                  type:
                  - number
                  - 'null'
                  format: double
                  description: |-
                    The work of the updates so far, in passes over the game. Certificates do not count. Jobs that an older version
                    ran have none.
                steps_sampled:
                  type:
                  - integer
                  - 'null'
                  format: int64
                  description: The steps sampled so far, if the method learns from sampled play.
                  minimum: 0
                estimation_error:
                  type:
                  - number
                  - 'null'
                  format: double
                  description: '`ogda_sampled` only: the last estimates'' error, as a root mean square over the actions played.'
            - type: object
              required:
              - job_id
              properties:
                job_id:
                  type: string
                  format: uuid
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Page_SweepResult:
      type: object
      description: A part of a list.
      required:
      - items
      - next
      properties:
        items:
          type: array
          items:
            type: object
            description: A job, with its result's main figures. Those are null while it has no result.
            required:
            - job_id
            - game_id
            - status
            - settings
            - converged
            - value
            - gap
            - iterations
            - elapsed_seconds
            properties:
              job_id:
                type: string
                format: uuid
              game_id:
                type: string
                format: uuid
              status:
                $ref: '#/components/schemas/Status'
              settings:
                type: object
                description: As the job shows them.
              converged:
                type: boolean
              value:
                oneOf:
                - $ref: '#/components/schemas/ExtendedNumber'
                - type: 'null'
              gap:
                oneOf:
                - $ref: '#/components/schemas/ExtendedNumber'
                - type: 'null'
              iterations:
                type:
                - integer
                - 'null'
                format: int64
                minimum: 0
              elapsed_seconds:
                type:
                - number
                - 'null'
                format: double
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    PayoffChange:
      type: object
      description: A cell's new payoff.
      required:
      - row_action
      - column_action
      - payoff
      properties:
        state:
          oneOf:
          - $ref: '#/components/schemas/NameOrIndex'
            description: A game of one state may leave it out.
          - type: 'null'
        row_action:
          $ref: '#/components/schemas/NameOrIndex'
        column_action:
          $ref: '#/components/schemas/NameOrIndex'
        payoff:
          type: number
          format: double
      additionalProperties: false
    PayoffOrRow:
      oneOf:
      - $ref: '#/components/schemas/ExtendedNumber'
      - type: array
        items:
          $ref: '#/components/schemas/ExtendedNumber'
    PerAction:
      oneOf:
      - type: array
        items:
          type: array
          items:
            type: number
            format: double
      - type: object
        additionalProperties:
          $ref: '#/components/schemas/ByActionName'
        propertyNames:
          type: string
      description: 'A number for each action of each state: in the game''s order, or by name.'
      examples:
      - - - 0.5
          - 0.5
        - - 1.0
    PerState:
      oneOf:
      - type: array
        items:
          $ref: '#/components/schemas/ExtendedNumber'
      - type: object
        additionalProperties:
          $ref: '#/components/schemas/ExtendedNumber'
        propertyNames:
          type: string
      description: 'A number for each state: in the game''s order, or by name.'
      examples:
      - - 5.0
        - 10.0
    Phase:
      type: string
      description: The part of a method that made an iterate.
      enum:
      - ogda
      - polish
      - policy_iteration
      - value_iteration
      - backward_induction
      - learning
    PhaseSummary:
      type: object
      description: What one phase did.
      required:
      - phase
      - iterations
      - seconds
      properties:
        phase:
          $ref: '#/components/schemas/Phase'
          description: The phase.
        iterations:
          type: integer
          format: int64
          description: Its updates.
          minimum: 0
        seconds:
          type: number
          format: double
          description: The time that they took.
    Played:
      type: object
      required:
      - action
      - index
      - probability
      properties:
        action:
          type: string
          description: The action's name.
        index:
          type: integer
          minimum: 0
        probability:
          type: number
          format: double
    Player:
      type: string
      description: One of the two players.
      enum:
      - row
      - column
    Players:
      type: object
      description: The players' names.
      properties:
        row:
          type:
          - string
          - 'null'
          description: The row player's.
          example: Defender
        column:
          type:
          - string
          - 'null'
          description: The column player's.
          example: Attacker
      additionalProperties: false
    Policy:
      oneOf:
      - $ref: '#/components/schemas/Uniform'
      - type: array
        items:
          type: array
          items:
            type: number
            format: double
      - type: object
        additionalProperties:
          $ref: '#/components/schemas/ByActionName'
        propertyNames:
          type: string
      - type: array
        items:
          $ref: '#/components/schemas/StepPolicy'
        description: 'For a game with a horizon: a policy for each step.'
      - $ref: '#/components/schemas/JobPolicy'
      description: Probabilities in the game's order, or by name, where an action that is left out is never played.
      examples:
      - uniform
    PolicyPair:
      type: object
      required:
      - row_policy
      - column_policy
      properties:
        row_policy:
          $ref: '#/components/schemas/Policy'
        column_policy:
          $ref: '#/components/schemas/Policy'
      additionalProperties: false
      examples:
      - column_policy: uniform
        row_policy: uniform
    Preview:
      type: object
      required:
      - cells
      - start
      properties:
        cells:
          type: array
          items:
            type: array
            items:
              type: string
          description: 'The top left corner of a table, as text: up to 8 rows of 16 cells. Empty for other formats.'
        start:
          oneOf:
          - $ref: '#/components/schemas/StatePreview'
            description: The start state as it was read. Null if the game has faults, which `POST /v1/games?validate_only=true` lists.
          - type: 'null'
    Problem:
      type: object
      description: An error (RFC 9457).
      required:
      - type
      - title
      - status
      - code
      - detail
      properties:
        type:
          type: string
          description: 'Always `about:blank`: `code` tells errors apart.'
        title:
          type: string
          description: The name of the HTTP status.
        status:
          type: integer
          format: int32
          minimum: 0
        code:
          $ref: '#/components/schemas/ErrorCode'
        detail:
          type: string
          description: What went wrong, and what to change.
        errors:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
          description: The first 50 faults of an input.
    Progress:
      allOf:
      - type: object
        description: The state of a solve after some iterations.
        required:
        - iteration
        - phase
        - elapsed_seconds
        - gap
        - value
        - critic_residual
        - policy_change
        properties:
          iteration:
            type: integer
            format: int64
            description: The updates made so far, over all phases.
            minimum: 0
          phase:
            $ref: '#/components/schemas/Phase'
            description: The phase that made the last update.
          elapsed_seconds:
            type: number
            format: double
            description: The time spent solving.
          gap:
            $ref: '#/components/schemas/ExtendedNumber'
            description: The certified duality gap of the iterate, or its regret against a fixed opponent.
          value:
            $ref: '#/components/schemas/ExtendedNumber'
            description: The estimate of the start state's value, within its certified bounds.
          critic_residual:
            type: number
            format: double
            description: The largest distance between the critic and its target in the last update.
          policy_change:
            type: number
            format: double
            description: The largest change of a probability in the last update.
          passes:
            type:
            - number
            - 'null'
            format: double
            description: |-
              The work of the updates so far, in passes over the game. Certificates do not count. Jobs that an older version
              ran have none.
          steps_sampled:
            type:
            - integer
            - 'null'
            format: int64
            description: The steps sampled so far, if the method learns from sampled play.
            minimum: 0
          estimation_error:
            type:
            - number
            - 'null'
            format: double
            description: '`ogda_sampled` only: the last estimates'' error, as a root mean square over the actions played.'
      - type: object
        required:
        - fraction
        properties:
          fraction:
            type: number
            format: double
            description: An estimate of the share of the work that is done.
            maximum: 1
            minimum: 0
      description: The latest metrics item, and how far the job has come.
    ResultFile:
      type: string
      enum:
      - npz
      - csv
      - xlsx
    ResultFormat:
      type: string
      description: A format that games and results are written in.
      enum:
      - json
      - npz
      - csv
      - xlsx
    ResultSummary:
      type: object
      description: A result without its policies and its numbers by state.
      required:
      - converged
      - termination
      - gap
      - value
      - value_bounds
      - iterations
      - phases
      - elapsed_seconds
      - warnings
      properties:
        converged:
          type: boolean
        termination:
          $ref: '#/components/schemas/Termination'
        gap:
          $ref: '#/components/schemas/ExtendedNumber'
        value:
          $ref: '#/components/schemas/ExtendedNumber'
        value_bounds:
          type: array
          items:
            $ref: '#/components/schemas/ExtendedNumber'
          maxItems: 2
          minItems: 2
        iterations:
          type: integer
          format: int64
          minimum: 0
        phases:
          type: array
          items:
            $ref: '#/components/schemas/PhaseSummary'
        elapsed_seconds:
          type: number
          format: double
        warnings:
          type: array
          items:
            type: string
    Sensitivity:
      allOf:
      - type: object
        description: A cell, by its names and by its indices.
        required:
        - state
        - row_action
        - column_action
        - state_index
        - row_index
        - column_index
        properties:
          state:
            type: string
          row_action:
            type: string
          column_action:
            type: string
          state_index:
            type: integer
            minimum: 0
          row_index:
            type: integer
            minimum: 0
          column_index:
            type: integer
            minimum: 0
      - type: object
        required:
        - payoff
        - rate
        - one_sided
        properties:
          payoff:
            $ref: '#/components/schemas/ExtendedNumber'
          rate:
            $ref: '#/components/schemas/ExtendedNumber'
            description: 'The change in the value for each unit of a small change in the payoff: visits times both probabilities.'
          one_sided:
            type: boolean
            description: Whether ties may make the value respond at one rate to a rise, and at another to a fall.
      description: How the start's value responds to one payoff.
    SensitivityList:
      type: object
      description: Payoffs, the largest rate first.
      required:
      - items
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Sensitivity'
    Settings:
      type: object
      description: How to solve. A setting that the method does not use is refused.
      properties:
        critic_rate:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/CriticRate'
          description: 'How fast the critic follows its target. The harmonic schedule is the paper''s. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `fictitious_play`, `minimax_q`, `wolf_phc`. Default: auto.'
        equilibrium:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Equilibrium'
          description: 'Which optimal policies to return. Maximum entropy gives equal actions equal shares. Only for `ogda`, `policy_iteration`, `value_iteration`. Default: any.'
        exploration:
          type:
          - number
          - 'null'
          format: double
          description: 'Twice the share of uniform play: the paper''s epsilon-prime. For minimax_q the default is 1. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 0.04.'
          maximum: 1
          minimum: 0
        initial:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Initial'
          - $ref: '#/components/schemas/InitialRule'
          description: 'Where to start: "uniform", "random", an earlier result, or any of both policies and a critic.'
        max_iterations:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The most updates to make. Default: set by the method.'
          minimum: 1
        max_passes:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The most work to do, in passes over the game. Default: no limit.'
          minimum: 1
        method:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Method'
          description: 'The algorithm to run. Default: ogda.'
        metrics_every:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The iterations between measurements of the gap. Default: spaced geometrically.'
          minimum: 1
        opponent:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Opponent'
          description: A player and the policy that it keeps to. The other player learns, and the gap is its regret. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `independent_pg`, `fictitious_play`, `minimax_q`, `wolf_phc`.
        polish:
          type:
          - boolean
          - 'null'
          description: 'False leaves the exact phase out. Only for `ogda`. Default: true.'
        relative_tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'Each state''s bounds must also come within this share of its stakes. Default: 1e-6, or off with a tolerance.'
          exclusiveMinimum: 0
        seed:
          type:
          - integer
          - 'null'
          description: 'The seed of sampled play. With a random initial, every method takes one. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 0.'
          minimum: 0
        snapshot_every:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The iterations between snapshots. Default: spaced geometrically.'
          minimum: 1
        step_ratio:
          type:
          - number
          - 'null'
          format: double
          description: 'The second step over the first: the column player''s in independent_pg, and the losing step in wolf_phc. Only for `independent_pg`, `wolf_phc`. Default: 100 for independent_pg, 2 for wolf_phc.'
          maximum: 1000000
          minimum: 1e-6
        step_size:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/StepSize'
          description: 'A step on the game''s own payoffs, or a rule. The theory''s step is the paper''s bound over the payoff range. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `independent_pg`, `wolf_phc`. Default: auto.'
        time_limit_seconds:
          type:
          - number
          - 'null'
          format: double
          description: 'The longest to solve for. Default: 3600.'
          exclusiveMinimum: 0
        tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'The gap to reach, in payoff units; 0 runs to a limit. Default: 1e-6 of the payoff range.'
          minimum: 0
        trajectory_length:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The steps sampled for each update. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 10000.'
          minimum: 1
        unvisited:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Unvisited'
          description: 'What is assumed of the states and actions that a trajectory missed. Only for `ogda_sampled`. Default: neutral.'
      additionalProperties: false
    SettingsEcho:
      type: object
      description: A job's settings, with every default filled in. Those that the method does not use are left out.
      required:
      - method
      - tolerance
      - max_iterations
      - time_limit_seconds
      properties:
        critic_rate:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/NumberOrWord'
          description: 'How fast the critic follows its target. The harmonic schedule is the paper''s. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `fictitious_play`, `minimax_q`, `wolf_phc`. Default: auto.'
        equilibrium:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Equilibrium'
          description: 'Which optimal policies to return. Maximum entropy gives equal actions equal shares. Only for `ogda`, `policy_iteration`, `value_iteration`. Default: any.'
        exploration:
          type:
          - number
          - 'null'
          format: double
          description: 'Twice the share of uniform play: the paper''s epsilon-prime. For minimax_q the default is 1. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 0.04.'
          maximum: 1
          minimum: 0
        initial:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/InitialEcho'
          - $ref: '#/components/schemas/InitialRule'
          description: 'Where to start: "uniform", "random", an earlier result, or any of both policies and a critic.'
        max_iterations:
          type: integer
          format: int64
          description: 'The most updates to make. Default: set by the method.'
          minimum: 1
        max_passes:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The most work to do, in passes over the game. Default: no limit.'
          minimum: 1
        method:
          $ref: '#/components/schemas/Method'
          description: 'The algorithm to run. Default: ogda.'
        metrics_every:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The iterations between measurements of the gap. Default: spaced geometrically.'
          minimum: 1
        opponent:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/OpponentEcho'
          description: A player and the policy that it keeps to. The other player learns, and the gap is its regret. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `independent_pg`, `fictitious_play`, `minimax_q`, `wolf_phc`.
        polish:
          type:
          - boolean
          - 'null'
          description: 'False leaves the exact phase out. Only for `ogda`. Default: true.'
        relative_tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'Each state''s bounds must also come within this share of its stakes. Default: 1e-6, or off with a tolerance.'
          exclusiveMinimum: 0
        seed:
          type:
          - integer
          - 'null'
          description: 'The seed of sampled play. With a random initial, every method takes one. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 0.'
          minimum: 0
        snapshot_every:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The iterations between snapshots. Default: spaced geometrically.'
          minimum: 1
        step_ratio:
          type:
          - number
          - 'null'
          format: double
          description: 'The second step over the first: the column player''s in independent_pg, and the losing step in wolf_phc. Only for `independent_pg`, `wolf_phc`. Default: 100 for independent_pg, 2 for wolf_phc.'
          maximum: 1000000
          minimum: 1e-6
        step_size:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/NumberOrWord'
          description: 'A step on the game''s own payoffs, or a rule. The theory''s step is the paper''s bound over the payoff range. Only for `ogda`, `ogda_plain`, `ogda_sampled`, `gda`, `omwu`, `independent_pg`, `wolf_phc`. Default: auto.'
        time_limit_seconds:
          type: number
          format: double
          description: 'The longest to solve for. Default: 3600.'
          exclusiveMinimum: 0
        tolerance:
          type: number
          format: double
          description: 'The gap to reach, in payoff units; 0 runs to a limit. Default: 1e-6 of the payoff range.'
          minimum: 0
        trajectory_length:
          type:
          - integer
          - 'null'
          format: int64
          description: 'The steps sampled for each update. Only for `ogda_sampled`, `minimax_q`, `wolf_phc`. Default: 10000.'
          minimum: 1
        unvisited:
          oneOf:
          - type: 'null'
          - $ref: '#/components/schemas/Unvisited'
          description: 'What is assumed of the states and actions that a trajectory missed. Only for `ogda_sampled`. Default: neutral.'
    SimulationReply:
      allOf:
      - type: object
        description: The discounted returns of many episodes. They are estimates, and prove nothing.
        required:
        - episodes
        - max_steps
        - mean
        - standard_error
        - quantiles
        - truncated
        - samples
        properties:
          episodes:
            type: integer
            format: int64
            minimum: 0
          max_steps:
            type: integer
            format: int64
            minimum: 0
          mean:
            $ref: '#/components/schemas/ExtendedNumber'
          standard_error:
            $ref: '#/components/schemas/ExtendedNumber'
          quantiles:
            type: object
            description: By level, from "0" for the least return to "1" for the greatest.
            additionalProperties:
              $ref: '#/components/schemas/ExtendedNumber'
            propertyNames:
              type: string
          truncated:
            type: integer
            format: int64
            description: The number of episodes that were cut short at `max_steps`. Each counts with what it had earned.
            minimum: 0
          samples:
            type: array
            items:
              $ref: '#/components/schemas/Episode'
            description: The first three episodes.
      - type: object
        required:
        - warnings
        properties:
          warnings:
            type: array
            items:
              type: string
    SimulationRequest:
      type: object
      required:
      - row_policy
      - column_policy
      properties:
        row_policy:
          $ref: '#/components/schemas/Policy'
        column_policy:
          $ref: '#/components/schemas/Policy'
        episodes:
          type:
          - integer
          - 'null'
          format: int64
          description: By default, 1,000. Times `max_steps`, it may be ten billion at the most.
          maximum: 1000000
          minimum: 2
        max_steps:
          type:
          - integer
          - 'null'
          format: int64
          description: |-
            The steps after which an episode is cut short. By default that is the horizon, or where the discount has
            fallen to 1e-9, or else 10,000.
          maximum: 1000000
          minimum: 1
        seed:
          type:
          - integer
          - 'null'
          format: uint64
          description: By default, 0.
          minimum: 0
      additionalProperties: false
      examples:
      - column_policy: uniform
        episodes: 100
        row_policy: uniform
    Snapshot:
      type: object
      description: The iterate after some updates.
      required:
      - iteration
      - phase
      - row_policy
      - column_policy
      - critic
      properties:
        iteration:
          type: integer
          format: int64
          minimum: 0
        phase:
          $ref: '#/components/schemas/Phase'
        row_policy:
          $ref: '#/components/schemas/PerAction'
        column_policy:
          $ref: '#/components/schemas/PerAction'
        critic:
          $ref: '#/components/schemas/PerState'
    SnapshotEntry:
      type: object
      description: A stored iterate.
      required:
      - iteration
      - phase
      properties:
        iteration:
          type: integer
          format: int64
          minimum: 0
        phase:
          $ref: '#/components/schemas/Phase'
    SolveResult:
      allOf:
      - type: object
        required:
        - converged
        - termination
        - gap
        - value
        - value_bounds
        - values
        - lower
        - upper
        - row_policy
        - column_policy
        - iterations
        - phases
        - elapsed_seconds
        - read_as
        - warnings
        properties:
          converged:
            type: boolean
            description: Whether `gap` is at most the tolerance, and the bounds meet the relative tolerance if there is one.
          termination:
            $ref: '#/components/schemas/Termination'
          gap:
            $ref: '#/components/schemas/ExtendedNumber'
            description: 'The largest `upper - lower` over the states: the duality gap. Against a fixed opponent, the regret.'
          value:
            $ref: '#/components/schemas/ExtendedNumber'
            description: The start state's value; the mean, if play starts at random.
          value_bounds:
            type: array
            items:
              $ref: '#/components/schemas/ExtendedNumber'
            description: A lower and an upper bound on `value`.
            maxItems: 2
            minItems: 2
          values:
            $ref: '#/components/schemas/PerState'
            description: Each lies within its bounds.
          lower:
            $ref: '#/components/schemas/PerState'
            description: 'The true values are no lower: one of the policies guarantees this much against any opponent.'
          upper:
            $ref: '#/components/schemas/PerState'
            description: 'The true values are no higher: the other policy concedes no more to any opponent.'
          row_policy:
            $ref: '#/components/schemas/PerAction'
          column_policy:
            $ref: '#/components/schemas/PerAction'
          horizon:
            type: integer
            format: int32
            description: Given if the game has one. `gap` and `converged` then cover all its steps.
            minimum: 0
          step:
            type: integer
            format: int32
            description: 'Given with a horizon: the step that the policies, values and bounds are for.'
            minimum: 0
          iterations:
            type: integer
            format: int64
            minimum: 0
          phases:
            type: array
            items:
              $ref: '#/components/schemas/PhaseSummary'
          elapsed_seconds:
            type: number
            format: double
          read_as:
            type: string
            description: How the game was read.
          players:
            $ref: '#/components/schemas/Players'
            description: Left out if neither player has a name.
          warnings:
            type: array
            items:
              type: string
            description: What was adjusted, and what to change if the solve did not converge.
      - type: object
        required:
        - job_id
        - game_id
        properties:
          job_id:
            type: string
            format: uuid
          game_id:
            type: string
            format: uuid
      description: A pair of policies, and the proof of how good they are.
    Start:
      oneOf:
      - type: string
      - type: integer
        format: int64
        minimum: 0
      - type: object
        additionalProperties:
          type: number
          format: double
        propertyNames:
          type: string
      description: The state that play starts in, or a probability for each that it may start in.
    StateEntry:
      type: object
      required:
      - state
      - index
      - value
      - lower
      - upper
      - visits
      - row
      - column
      properties:
        state:
          type: string
          description: The state's name.
        index:
          type: integer
          minimum: 0
        value:
          $ref: '#/components/schemas/ExtendedNumber'
        lower:
          $ref: '#/components/schemas/ExtendedNumber'
        upper:
          $ref: '#/components/schemas/ExtendedNumber'
        visits:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The expected discounted number of visits from the start, over all steps.
        row:
          type: array
          items:
            $ref: '#/components/schemas/Played'
          description: 'The actions that the row player plays: the likeliest 20 at the most, in the game''s order.'
        column:
          type: array
          items:
            $ref: '#/components/schemas/Played'
          description: The same for the column player.
    StateList:
      type: object
      description: A page of a result's states.
      required:
      - items
      - next
      - total
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/StateEntry'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        total:
          type: integer
          description: The number of states on all pages.
          minimum: 0
    StateOrder:
      type: string
      description: The order in which states are listed.
      enum:
      - visits
      - game
      - highest
      - lowest
      - mixed
    StatePreview:
      type: object
      description: Up to 8 actions of each player.
      required:
      - state
      - row_actions
      - column_actions
      - payoffs
      properties:
        state:
          type: string
        row_actions:
          type: array
          items:
            type: string
        column_actions:
          type: array
          items:
            type: string
        payoffs:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/ExtendedNumber'
    StateView:
      type: object
      description: One state under a solution. The matrices have the rows and columns that are listed.
      required:
      - state
      - index
      - value
      - lower
      - upper
      - visits
      - has_ties
      - payoffs
      - stage
      - row
      - column
      - row_count
      - column_count
      properties:
        state:
          type: string
          description: The state's name.
        index:
          type: integer
          minimum: 0
        value:
          $ref: '#/components/schemas/ExtendedNumber'
        lower:
          $ref: '#/components/schemas/ExtendedNumber'
        upper:
          $ref: '#/components/schemas/ExtendedNumber'
        visits:
          $ref: '#/components/schemas/ExtendedNumber'
          description: The expected discounted number of visits from the start, over all steps.
        has_ties:
          type: boolean
          description: Whether other mixes may be optimal here too.
        payoffs:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/ExtendedNumber'
        stage:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/ExtendedNumber'
          description: Each payoff plus the discounted value of what follows.
        row:
          type: array
          items:
            $ref: '#/components/schemas/ActionView'
        column:
          type: array
          items:
            $ref: '#/components/schemas/ActionView'
        row_count:
          type: integer
          description: All the row player's actions here, listed or not.
          minimum: 0
        column_count:
          type: integer
          description: All the column player's.
          minimum: 0
    Status:
      type: string
      description: Where a job is in its life.
      enum:
      - queued
      - running
      - succeeded
      - failed
      - cancelled
    StatusCounts:
      type: object
      description: Numbers of jobs, by status.
      required:
      - queued
      - running
      - succeeded
      - failed
      - cancelled
      properties:
        queued:
          type: integer
          format: int64
          minimum: 0
        running:
          type: integer
          format: int64
          minimum: 0
        succeeded:
          type: integer
          format: int64
          minimum: 0
        failed:
          type: integer
          format: int64
          minimum: 0
        cancelled:
          type: integer
          format: int64
          minimum: 0
    StepPolicy:
      oneOf:
      - $ref: '#/components/schemas/Uniform'
      - type: array
        items:
          type: array
          items:
            type: number
            format: double
      - type: object
        additionalProperties:
          $ref: '#/components/schemas/ByActionName'
        propertyNames:
          type: string
      description: The policy of one step.
    StepRule:
      type: string
      enum:
      - auto
      - theory
    StepSize:
      oneOf:
      - $ref: '#/components/schemas/StepRule'
      - type: number
        format: double
        maximum: 1e150
        exclusiveMinimum: 0
    SubmittedSweep:
      allOf:
      - type: object
        description: The jobs that carry one label.
        required:
        - label
        - job_count
        - counts
        - done
        properties:
          label:
            type: string
            example: step-sizes
          job_count:
            type: integer
            format: int64
            minimum: 0
          counts:
            $ref: '#/components/schemas/StatusCounts'
          done:
            type: boolean
            description: Whether no job is queued or running.
      - type: object
        required:
        - job_ids
        properties:
          job_ids:
            type: array
            items:
              type: string
              format: uuid
            description: In the order of the request.
      description: A sweep, with the jobs that a request added to it.
    Sweep:
      type: object
      description: The jobs that carry one label.
      required:
      - label
      - job_count
      - counts
      - done
      properties:
        label:
          type: string
          example: step-sizes
        job_count:
          type: integer
          format: int64
          minimum: 0
        counts:
          $ref: '#/components/schemas/StatusCounts'
        done:
          type: boolean
          description: Whether no job is queued or running.
    SweepJob:
      type: object
      required:
      - game_id
      properties:
        game_id:
          type: string
          format: uuid
        settings:
          oneOf:
          - $ref: '#/components/schemas/Settings'
          - type: 'null'
      additionalProperties: false
    SweepMetric:
      allOf:
      - type: object
        description: The state of a solve after some iterations.
        required:
        - iteration
        - phase
        - elapsed_seconds
        - gap
        - value
        - critic_residual
        - policy_change
        properties:
          iteration:
            type: integer
            format: int64
            description: The updates made so far, over all phases.
            minimum: 0
          phase:
            $ref: '#/components/schemas/Phase'
            description: The phase that made the last update.
          elapsed_seconds:
            type: number
            format: double
            description: The time spent solving.
          gap:
            $ref: '#/components/schemas/ExtendedNumber'
            description: The certified duality gap of the iterate, or its regret against a fixed opponent.
          value:
            $ref: '#/components/schemas/ExtendedNumber'
            description: The estimate of the start state's value, within its certified bounds.
          critic_residual:
            type: number
            format: double
            description: The largest distance between the critic and its target in the last update.
          policy_change:
            type: number
            format: double
            description: The largest change of a probability in the last update.
          passes:
            type:
            - number
            - 'null'
            format: double
            description: |-
              The work of the updates so far, in passes over the game. Certificates do not count. Jobs that an older version
              ran have none.
          steps_sampled:
            type:
            - integer
            - 'null'
            format: int64
            description: The steps sampled so far, if the method learns from sampled play.
            minimum: 0
          estimation_error:
            type:
            - number
            - 'null'
            format: double
            description: '`ogda_sampled` only: the last estimates'' error, as a root mean square over the actions played.'
      - type: object
        required:
        - job_id
        properties:
          job_id:
            type: string
            format: uuid
    SweepRequest:
      type: object
      required:
      - label
      - jobs
      properties:
        label:
          $ref: '#/components/schemas/Label'
        jobs:
          type: array
          items:
            $ref: '#/components/schemas/SweepJob'
          minItems: 1
      additionalProperties: false
      examples:
      - jobs:
        - game_id: 019c1356-7a80-7000-8000-5d2f3c1e9b47
          settings:
            method: ogda_plain
            step_size: 0.1
        - game_id: 019c1356-7a80-7000-8000-5d2f3c1e9b47
          settings:
            method: ogda_plain
            step_size: 0.01
        label: step-sizes
    SweepResult:
      type: object
      description: A job, with its result's main figures. Those are null while it has no result.
      required:
      - job_id
      - game_id
      - status
      - settings
      - converged
      - value
      - gap
      - iterations
      - elapsed_seconds
      properties:
        job_id:
          type: string
          format: uuid
        game_id:
          type: string
          format: uuid
        status:
          $ref: '#/components/schemas/Status'
        settings:
          type: object
          description: As the job shows them.
        converged:
          type: boolean
        value:
          oneOf:
          - $ref: '#/components/schemas/ExtendedNumber'
          - type: 'null'
        gap:
          oneOf:
          - $ref: '#/components/schemas/ExtendedNumber'
          - type: 'null'
        iterations:
          type:
          - integer
          - 'null'
          format: int64
          minimum: 0
        elapsed_seconds:
          type:
          - number
          - 'null'
          format: double
    TableLayout:
      type: string
      enum:
      - matrix
      - long
      - pairs
    Termination:
      type: string
      description: Why a solve ended.
      enum:
      - converged
      - iteration_limit
      - time_limit
      - precision_limit
      - cancelled
      - pass_limit
    Timestamp:
      type: string
      format: date-time
      description: A moment, in RFC 3339.
      example: 2026-01-31T09:30:00.250Z
    Transition:
      oneOf:
      - type: string
      - type: integer
        format: int64
        minimum: 0
      - type: object
        additionalProperties:
          type: number
          format: double
        propertyNames:
          type: string
      - type: array
        items:
          type: number
          format: double
      description: The next state's name or index, or a probability for each next state. The empty name ends the game.
    Uniform:
      type: string
      enum:
      - uniform
    Unvisited:
      type: string
      description: What a learner assumes of what it did not see.
      enum:
      - neutral
      - zero
    ValuesByActionName:
      type: object
      additionalProperties:
        $ref: '#/components/schemas/ExtendedNumber'
      propertyNames:
        type: string
    VariantRequest:
      type: object
      description: What to change in a game. Whatever is left out stays as it is.
      properties:
        name:
          type:
          - string
          - 'null'
          maxLength: 1000
        discount:
          type:
          - number
          - 'null'
          format: double
          maximum: 1
          minimum: 0
        horizon:
          type:
          - integer
          - 'null'
          format: int32
          maximum: 1000000
          minimum: 1
        objective:
          oneOf:
          - $ref: '#/components/schemas/Objective'
          - type: 'null'
        payoffs:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/PayoffChange'
        forbid:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Forbidden'
          maxItems: 10000
      additionalProperties: false
      examples:
      - discount: 0.5
  responses:
    Busy:
      description: '`busy`: The server is at a limit on connections, streams, uploads, evaluations or memory.'
      headers:
        Retry-After:
          schema:
            type: integer
          description: Seconds to wait before trying again.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            busy:
              value:
                code: busy
                detail: The server is at a limit on connections, streams, uploads, evaluations or memory.
                status: 429
                title: Too Many Requests
                type: about:blank
    CrossSiteRequestOrForeignHost:
      description: '`cross_site_request`: A page on another site tried to write to a server that has no API key. `foreign_host`: A loopback server that has no API key was addressed by another name.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            cross_site_request:
              value:
                code: cross_site_request
                detail: A page on another site tried to write to a server that has no API key.
                status: 403
                title: Forbidden
                type: about:blank
            foreign_host:
              value:
                code: foreign_host
                detail: A loopback server that has no API key was addressed by another name.
                status: 403
                title: Forbidden
                type: about:blank
    DatabaseUnavailable:
      description: '`database_unavailable`: The database is locked or cannot be reached.'
      headers:
        Retry-After:
          schema:
            type: integer
          description: Seconds to wait before trying again.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            database_unavailable:
              value:
                code: database_unavailable
                detail: The database is locked or cannot be reached.
                status: 503
                title: Service Unavailable
                type: about:blank
    DatabaseUnavailableOrShuttingDown:
      description: '`database_unavailable`: The database is locked or cannot be reached. `shutting_down`: The server is shutting down.'
      headers:
        Retry-After:
          schema:
            type: integer
          description: Seconds to wait before trying again.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            database_unavailable:
              value:
                code: database_unavailable
                detail: The database is locked or cannot be reached.
                status: 503
                title: Service Unavailable
                type: about:blank
            shutting_down:
              value:
                code: shutting_down
                detail: The server is shutting down.
                status: 503
                title: Service Unavailable
                type: about:blank
    ForeignHost:
      description: '`foreign_host`: A loopback server that has no API key was addressed by another name.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            foreign_host:
              value:
                code: foreign_host
                detail: A loopback server that has no API key was addressed by another name.
                status: 403
                title: Forbidden
                type: about:blank
    GameHasJobs:
      description: '`game_has_jobs`: The game has jobs, and `cascade` was not set.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            game_has_jobs:
              value:
                code: game_has_jobs
                detail: The game has jobs, and `cascade` was not set.
                status: 409
                title: Conflict
                type: about:blank
    Internal:
      description: '`internal`: The server met a fault of its own.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            internal:
              value:
                code: internal
                detail: The server met a fault of its own.
                status: 500
                title: Internal Server Error
                type: about:blank
    InvalidInput:
      description: '`invalid_input`: The input has faults, which `errors` lists.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            invalid_input:
              value:
                code: invalid_input
                detail: 'states[0].transitions[0][1]: the probabilities sum to 0.9, not 1'
                errors:
                - at: states[0].transitions[0][1]
                  message: the probabilities sum to 0.9, not 1
                status: 422
                title: Unprocessable Entity
                type: about:blank
    InvalidInputOrJobTooLarge:
      description: '`invalid_input`: The input has faults, which `errors` lists. `job_too_large`: The work needs more memory than the whole budget.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            invalid_input:
              value:
                code: invalid_input
                detail: 'states[0].transitions[0][1]: the probabilities sum to 0.9, not 1'
                errors:
                - at: states[0].transitions[0][1]
                  message: the probabilities sum to 0.9, not 1
                status: 422
                title: Unprocessable Entity
                type: about:blank
            job_too_large:
              value:
                code: job_too_large
                detail: The work needs more memory than the whole budget.
                status: 422
                title: Unprocessable Entity
                type: about:blank
    InvalidInputOrJobTooLargeOrDeadlineExceeded:
      description: '`invalid_input`: The input has faults, which `errors` lists. `job_too_large`: The work needs more memory than the whole budget. `deadline_exceeded`: The work did not end within the server''s limit for a request.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            deadline_exceeded:
              value:
                code: deadline_exceeded
                detail: The work did not end within the server's limit for a request.
                status: 422
                title: Unprocessable Entity
                type: about:blank
            invalid_input:
              value:
                code: invalid_input
                detail: 'states[0].transitions[0][1]: the probabilities sum to 0.9, not 1'
                errors:
                - at: states[0].transitions[0][1]
                  message: the probabilities sum to 0.9, not 1
                status: 422
                title: Unprocessable Entity
                type: about:blank
            job_too_large:
              value:
                code: job_too_large
                detail: The work needs more memory than the whole budget.
                status: 422
                title: Unprocessable Entity
                type: about:blank
    InvalidInputOrJobTooLargeOrDeadlineExceededOrIdempotencyKeyReused:
      description: '`invalid_input`: The input has faults, which `errors` lists. `job_too_large`: The work needs more memory than the whole budget. `deadline_exceeded`: The work did not end within the server''s limit for a request. `idempotency_key_reused`: The Idempotency-Key came with another request before.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            deadline_exceeded:
              value:
                code: deadline_exceeded
                detail: The work did not end within the server's limit for a request.
                status: 422
                title: Unprocessable Entity
                type: about:blank
            idempotency_key_reused:
              value:
                code: idempotency_key_reused
                detail: The Idempotency-Key came with another request before.
                status: 422
                title: Unprocessable Entity
                type: about:blank
            invalid_input:
              value:
                code: invalid_input
                detail: 'states[0].transitions[0][1]: the probabilities sum to 0.9, not 1'
                errors:
                - at: states[0].transitions[0][1]
                  message: the probabilities sum to 0.9, not 1
                status: 422
                title: Unprocessable Entity
                type: about:blank
            job_too_large:
              value:
                code: job_too_large
                detail: The work needs more memory than the whole budget.
                status: 422
                title: Unprocessable Entity
                type: about:blank
    InvalidInputOrJobTooLargeOrIdempotencyKeyReused:
      description: '`invalid_input`: The input has faults, which `errors` lists. `job_too_large`: The work needs more memory than the whole budget. `idempotency_key_reused`: The Idempotency-Key came with another request before.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            idempotency_key_reused:
              value:
                code: idempotency_key_reused
                detail: The Idempotency-Key came with another request before.
                status: 422
                title: Unprocessable Entity
                type: about:blank
            invalid_input:
              value:
                code: invalid_input
                detail: 'states[0].transitions[0][1]: the probabilities sum to 0.9, not 1'
                errors:
                - at: states[0].transitions[0][1]
                  message: the probabilities sum to 0.9, not 1
                status: 422
                title: Unprocessable Entity
                type: about:blank
            job_too_large:
              value:
                code: job_too_large
                detail: The work needs more memory than the whole budget.
                status: 422
                title: Unprocessable Entity
                type: about:blank
    JobFailedOrInternal:
      description: '`job_failed`: The job failed. `internal`: The server met a fault of its own.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            internal:
              value:
                code: internal
                detail: The server met a fault of its own.
                status: 500
                title: Internal Server Error
                type: about:blank
            job_failed:
              value:
                code: job_failed
                detail: The job failed.
                status: 500
                title: Internal Server Error
                type: about:blank
    NewerVersion:
      description: '`newer_version`: A newer Saddlepoint stored the job, and this one cannot read that part of it.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            newer_version:
              value:
                code: newer_version
                detail: A newer Saddlepoint stored the job, and this one cannot read that part of it.
                status: 409
                title: Conflict
                type: about:blank
    NoResult:
      description: '`no_result`: The job has no result, or none yet.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            no_result:
              value:
                code: no_result
                detail: The job has no result, or none yet.
                status: 409
                title: Conflict
                type: about:blank
    NoResultOrNewerVersion:
      description: '`no_result`: The job has no result, or none yet. `newer_version`: A newer Saddlepoint stored the job, and this one cannot read that part of it.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            newer_version:
              value:
                code: newer_version
                detail: A newer Saddlepoint stored the job, and this one cannot read that part of it.
                status: 409
                title: Conflict
                type: about:blank
            no_result:
              value:
                code: no_result
                detail: The job has no result, or none yet.
                status: 409
                title: Conflict
                type: about:blank
    NotFound:
      description: '`not_found`: There is no such route or resource.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            not_found:
              value:
                code: not_found
                detail: There is no such route or resource.
                status: 404
                title: Not Found
                type: about:blank
    QueueFullOrBusy:
      description: '`queue_full`: The queue has no room for the jobs. `busy`: The server is at a limit on connections, streams, uploads, evaluations or memory.'
      headers:
        Retry-After:
          schema:
            type: integer
          description: Seconds to wait before trying again.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            busy:
              value:
                code: busy
                detail: The server is at a limit on connections, streams, uploads, evaluations or memory.
                status: 429
                title: Too Many Requests
                type: about:blank
            queue_full:
              value:
                code: queue_full
                detail: The queue has no room for the jobs.
                status: 429
                title: Too Many Requests
                type: about:blank
    RequestTimeout:
      description: '`request_timeout`: The body arrived too slowly.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            request_timeout:
              value:
                code: request_timeout
                detail: The body arrived too slowly.
                status: 408
                title: Request Timeout
                type: about:blank
    StaleIteration:
      description: '`stale_iteration`: The batch was gathered for another iteration than the learner''s.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            stale_iteration:
              value:
                code: stale_iteration
                detail: The batch was gathered for another iteration than the learner's.
                status: 409
                title: Conflict
                type: about:blank
    StorageFull:
      description: '`storage_full`: The server''s disk is full.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            storage_full:
              value:
                code: storage_full
                detail: The server's disk is full.
                status: 507
                title: Insufficient Storage
                type: about:blank
    TooLarge:
      description: '`too_large`: The body, what it describes, or the reply is over a limit.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            too_large:
              value:
                code: too_large
                detail: The body, what it describes, or the reply is over a limit.
                status: 413
                title: Payload Too Large
                type: about:blank
    Unauthorized:
      description: '`unauthorized`: The server has API keys, and the request has none of them.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            unauthorized:
              value:
                code: unauthorized
                detail: The server has API keys, and the request has none of them.
                status: 401
                title: Unauthorized
                type: about:blank
    UnreadableBody:
      description: '`unreadable_body`: The body was cut short, or its framing is broken.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            unreadable_body:
              value:
                code: unreadable_body
                detail: The body was cut short, or its framing is broken.
                status: 400
                title: Bad Request
                type: about:blank
    UnsupportedEncoding:
      description: '`unsupported_encoding`: The Content-Encoding is not gzip.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          examples:
            unsupported_encoding:
              value:
                code: unsupported_encoding
                detail: The Content-Encoding is not gzip.
                status: 415
                title: Unsupported Media Type
                type: about:blank
  securitySchemes:
    api_key:
      type: http
      scheme: bearer
      description: Needed if the server has an --api-key.
tags:
- name: solve
  description: A game in, a result out.
- name: games
  description: Games are stored once, and solved any number of times.
- name: jobs
  description: A job solves one game with one choice of settings.
- name: evaluation
  description: Exact judgements of policies.
- name: explanation
  description: Why an answer is as it is, and what would change it.
- name: sweeps
  description: Many jobs under one label.
- name: learners
  description: One player that learns from its own observations of a game that we never see.
- name: operations
  description: Probes and metrics.
