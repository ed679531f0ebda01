openapi: 3.1.0
info:
  title: arcroute
  description: Plans routes for vehicles that serve streets. Upload an instance, submit a job, then poll or follow it.
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.1.0
paths:
  /healthz:
    get:
      tags:
      - service
      summary: Whether the process is alive.
      operationId: live
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /metrics:
    get:
      tags:
      - service
      summary: Prometheus metrics.
      operationId: metrics
      responses:
        '200':
          description: In the text format.
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /readyz:
    get:
      tags:
      - service
      summary: Whether the process can use its database.
      operationId: ready
      responses:
        '200':
          description: It can.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/algorithms:
    get:
      tags:
      - service
      summary: List the algorithms, with their parameters and the rules that they support.
      operationId: list_algorithms
      responses:
        '200':
          description: All of them, on one page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Algorithm'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/inspections:
    post:
      tags:
      - instances
      summary: See how an upload would be read.
      description: It takes what an upload takes, and stores nothing. Faults in the files are part of the answer.
      operationId: inspect_upload
      parameters:
      - name: name
        in: query
        description: A name, in place of the file's.
        required: false
        schema:
          type: string
      - name: capacity
        in: query
        description: The vehicles' capacity, in place of the file's.
        required: false
        schema:
          type: number
          format: double
      - name: depot
        in: query
        description: The depot's node or `lon,lat`, in place of the file's.
        required: false
        schema:
          type: string
      - name: vehicles
        in: query
        description: The most routes on one day, in place of the file's.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: shift
        in: query
        description: The working day, such as `06:00-13:30`, in place of the file's.
        required: false
        schema:
          type: string
      - name: format
        in: query
        description: |-
          `json`, `carp`, `pcarp`, `pbf`, `osm`, `overpass`, `geojson`, `shapefile`, `gpkg`, `kml`, `arcgis`,
          `topojson`, `csv` or `xlsx`, to skip detection.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Instance'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/UploadForm'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '200':
          description: The layers, columns and network.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Inspection'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances:
    get:
      tags:
      - instances
      summary: List instances, newest first.
      operationId: list_instances
      parameters:
      - name: cursor
        in: query
        description: The `next_cursor` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_InstanceRecord'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
    post:
      tags:
      - instances
      summary: Upload a network.
      description: The body is the file, whose format is detected from its content, or a form with `file` and `settings`.
      operationId: upload_instance
      parameters:
      - name: name
        in: query
        description: A name, in place of the file's.
        required: false
        schema:
          type: string
      - name: capacity
        in: query
        description: The vehicles' capacity, in place of the file's.
        required: false
        schema:
          type: number
          format: double
      - name: depot
        in: query
        description: The depot's node or `lon,lat`, in place of the file's.
        required: false
        schema:
          type: string
      - name: vehicles
        in: query
        description: The most routes on one day, in place of the file's.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: shift
        in: query
        description: The working day, such as `06:00-13:30`, in place of the file's.
        required: false
        schema:
          type: string
      - name: format
        in: query
        description: |-
          `json`, `carp`, `pcarp`, `pbf`, `osm`, `overpass`, `geojson`, `shapefile`, `gpkg`, `kml`, `arcgis`,
          `topojson`, `csv` or `xlsx`, to skip detection.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Instance'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/UploadForm'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '201':
          description: Stored.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceRecord'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}:
    get:
      tags:
      - instances
      summary: Describe an instance.
      operationId: get_instance
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The instance.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceRecord'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
    delete:
      tags:
      - instances
      summary: Delete an instance.
      description: Its jobs carry on and keep their plans.
      operationId: delete_instance
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '204':
          description: Deleted.
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}/derive:
    post:
      tags:
      - instances
      summary: Make an instance from another's files.
      description: The kept files are read again, with other settings or a few edits. The first instance stays as it is.
      operationId: derive_instance
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: name
        in: query
        description: A name, in place of the file's.
        required: false
        schema:
          type: string
      - name: capacity
        in: query
        description: The vehicles' capacity, in place of the file's.
        required: false
        schema:
          type: number
          format: double
      - name: depot
        in: query
        description: The depot's node or `lon,lat`, in place of the file's.
        required: false
        schema:
          type: string
      - name: vehicles
        in: query
        description: The most routes on one day, in place of the file's.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: shift
        in: query
        description: The working day, such as `06:00-13:30`, in place of the file's.
        required: false
        schema:
          type: string
      - name: format
        in: query
        description: |-
          `json`, `carp`, `pcarp`, `pbf`, `osm`, `overpass`, `geojson`, `shapefile`, `gpkg`, `kml`, `arcgis`,
          `topojson`, `csv` or `xlsx`, to skip detection.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Changes'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ChangesForm'
        required: true
      responses:
        '201':
          description: Stored.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceRecord'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}/evaluate:
    post:
      tags:
      - instances
      summary: Check a plan and count its cost.
      description: A plan without `drive` steps, or one that only lists streets in order, gets the cheapest drives first.
      operationId: evaluate_plan
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PlanToCheck'
        required: true
      responses:
        '200':
          description: The verdict, feasible or not.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Evaluation'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}/inspections:
    post:
      tags:
      - instances
      summary: See how an instance's files are read.
      description: It takes what `derive` takes, and stores nothing. Faults in the files are part of the answer.
      operationId: inspect_instance
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: name
        in: query
        description: A name, in place of the file's.
        required: false
        schema:
          type: string
      - name: capacity
        in: query
        description: The vehicles' capacity, in place of the file's.
        required: false
        schema:
          type: number
          format: double
      - name: depot
        in: query
        description: The depot's node or `lon,lat`, in place of the file's.
        required: false
        schema:
          type: string
      - name: vehicles
        in: query
        description: The most routes on one day, in place of the file's.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: shift
        in: query
        description: The working day, such as `06:00-13:30`, in place of the file's.
        required: false
        schema:
          type: string
      - name: format
        in: query
        description: |-
          `json`, `carp`, `pcarp`, `pbf`, `osm`, `overpass`, `geojson`, `shapefile`, `gpkg`, `kml`, `arcgis`,
          `topojson`, `csv` or `xlsx`, to skip detection.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Changes'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ChangesForm'
        required: true
      responses:
        '200':
          description: The layers, columns and network.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Inspection'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}/network:
    get:
      tags:
      - instances
      summary: Get an instance's streets.
      operationId: get_network
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The network.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}/origin:
    get:
      tags:
      - instances
      summary: Get the settings that an instance was read with.
      operationId: get_origin
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The settings, and which files are kept.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceOrigin'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/instances/{id}/route-tables:
    post:
      tags:
      - instances
      summary: Read a table of street and route as a plan.
      description: The body is a CSV file or a workbook. Nothing is stored.
      operationId: read_route_table
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      requestBody:
        content:
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '200':
          description: The routes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RouteTable'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs:
    get:
      tags:
      - jobs
      summary: List jobs, newest first.
      operationId: list_jobs
      parameters:
      - name: cursor
        in: query
        description: The `next_cursor` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most items to return.
        required: false
        schema:
          type: integer
          default: 50
          maximum: 1000
          minimum: 1
      - name: status
        in: query
        required: false
        schema:
          $ref: '#/components/schemas/Status'
      - name: instance_id
        in: query
        required: false
        schema:
          type: string
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_Job'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
    post:
      tags:
      - jobs
      summary: Submit a job.
      operationId: submit_job
      parameters:
      - name: Idempotency-Key
        in: header
        description: A retry with the same key and body returns the same job.
        required: false
        schema:
          type:
          - string
          - 'null'
      - name: Prefer
        in: header
        description: '`wait=N` answers when the job ends, or after N seconds (300 at most).'
        required: false
        schema:
          type:
          - string
          - 'null'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobSpec'
        required: true
      responses:
        '200':
          description: The job ended within the wait.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '202':
          description: Accepted.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}:
    get:
      tags:
      - jobs
      summary: Get a job's status and best figures.
      operationId: get_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
    delete:
      tags:
      - jobs
      summary: Delete a job and its plans, stopping it if it runs.
      operationId: delete_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '204':
          description: Deleted.
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/cancel:
    post:
      tags:
      - jobs
      summary: Stop a job and keep its best plan.
      description: Waits up to a second for the job to end. A job that has ended already is left as it is.
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/certificate:
    get:
      tags:
      - results
      summary: Get the proof of the lower bound.
      description: A job has one if it was given `bound` or `target_gap`. `arcroute evaluate` checks it.
      operationId: get_certificate
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The proof of the highest bound so far.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Certificate'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/events:
    get:
      tags:
      - results
      summary: Follow a job.
      description: |-
        Server-sent events, each with an `id`: `status` (the job), `trace` (new points), `solution` (the best
        plan, without `drive` steps), `front` (all its points), `bound` (a higher `lower_bound`, with the
        `gap`) and `done` (the finished job; the stream then
        closes). A late subscriber gets the trace so far and the latest solution.
      operationId: follow_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: Last-Event-ID
        in: header
        description: Resume after this event.
        required: false
        schema:
          type:
          - integer
          - 'null'
          format: int64
          minimum: 0
      responses:
        '200':
          description: A stream of these.
          content:
            text/event-stream:
              schema:
                $ref: '#/components/schemas/StreamEvent'
        '204':
          description: The job has ended, and there is nothing after `Last-Event-ID`.
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/front:
    get:
      tags:
      - results
      summary: List the plans to choose from.
      description: Under any objective but `cost_and_makespan` there is at most one.
      operationId: get_front
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The front so far.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Front'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/solution:
    get:
      tags:
      - results
      summary: Get the best plan so far.
      operationId: get_solution
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: '`json`, `geojson`, `gpx`, `csv`, `svg`, or `html` for drivers'' sheets.'
        required: false
        schema:
          type: string
      - name: detail
        in: query
        description: '`full`, or `services` to leave out the `drive` steps.'
        required: false
        schema:
          type: string
      - name: districts
        in: query
        description: Adds each route's district as a polygon to `geojson` or `svg`.
        required: false
        schema:
          type: boolean
      - name: route
        in: query
        description: Only this route, counting from 1.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: day
        in: query
        description: Only the routes of this day.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: excel
        in: query
        description: Starts `csv` with a byte order mark, so that Excel shows its accents.
        required: false
        schema:
          type: boolean
      - name: point
        in: query
        description: 'This plan of the front: its index in `points`, from 0.'
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      responses:
        '200':
          description: The plan.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
            application/geo+json:
              schema:
                type: object
            application/gpx+xml:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
            text/html:
              schema:
                type: string
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
  /v1/jobs/{id}/trace:
    get:
      tags:
      - results
      summary: Get the history of the best cost.
      operationId: get_trace
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The points so far, oldest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trace'
        4XX:
          description: The request cannot be met; `code` and `errors` say why.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database is away, or its disk is full. Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - api_key: []
      - {}
components:
  schemas:
    Algorithm:
      type: object
      description: An algorithm and what it supports.
      required:
      - name
      - description
      - objectives
      - rules
      - params
      properties:
        description:
          type: string
        name:
          type: string
        objectives:
          type: array
          items:
            $ref: '#/components/schemas/Objective'
        params:
          type: array
          items:
            $ref: '#/components/schemas/Param'
        rules:
          type: array
          items:
            $ref: '#/components/schemas/Rule'
          description: The rules of an instance that it can honour.
    Amount:
      type: number
      format: double
      description: A cost or a demand, exact to nine decimal places. Whole numbers are written without a fraction.
    Ban:
      type: object
      description: No turn from the street `from` into the street `to` at the node `at`.
      required:
      - from
      - at
      - to
      properties:
        at:
          $ref: '#/components/schemas/Id'
        from:
          $ref: '#/components/schemas/Id'
        to:
          $ref: '#/components/schemas/Id'
    Break:
      type: object
      description: One break between two steps of a route. A route that is back before the window closes needs none.
      required:
      - time_s
      - window
      properties:
        time_s:
          $ref: '#/components/schemas/Amount'
          description: Its length in seconds.
        window:
          $ref: '#/components/schemas/Window'
          description: When it may start.
    Capacity:
      oneOf:
      - $ref: '#/components/schemas/Amount'
      - $ref: '#/components/schemas/NamedAmounts'
      description: 'The most that a vehicle holds: a number, or amounts by name. A name that it lacks has no room.'
    Certificate:
      type: object
      description: The proof that no plan costs less than `lower_bound`.
      required:
      - lower_bound
      - cuts
      properties:
        cuts:
          type: array
          items:
            $ref: '#/components/schemas/Cut'
        lower_bound:
          $ref: '#/components/schemas/Amount'
          description: No plan costs less.
        potentials:
          type: object
          description: By node, where direction matters. A node that is not listed has 0.
          additionalProperties:
            type: number
            format: double
          propertyNames:
            type: string
        relaxed:
          type: array
          items:
            type: string
          description: The rules that the proof drops or uses only in part. With any, a gap overstates what is left to gain.
    Changes:
      type: object
      description: How a new instance differs from the one that it is derived from.
      properties:
        edits:
          type:
          - array
          - 'null'
          items: {}
          description: 'Rules as in `street_rules`, such as `{"ids": ["17"], "closed": true}`. They follow the kept ones.'
        replace:
          type: boolean
          description: Drops all the kept settings first.
        settings:
          description: |-
            An object with the schema `Settings`. Each field replaces the kept one, an object is merged with
            it, and `null` takes the kept one back.
    ChangesForm:
      type: object
      description: Changes together with files. Each file replaces the kept one, and an empty part removes that.
      properties:
        changes:
          type:
          - string
          - 'null'
          description: A JSON object with the schema `Changes`.
        nodes:
          type:
          - string
          - 'null'
          format: binary
        points:
          type:
          - string
          - 'null'
          format: binary
        serve:
          type:
          - string
          - 'null'
          format: binary
    ColumnSummary:
      type: object
      required:
      - name
      - roles
      - filled
      - samples
      properties:
        filled:
          type: integer
          description: The features that have a value in it.
          minimum: 0
        name:
          type: string
        roles:
          type: array
          items:
            type: string
          description: Its keys in the setting `columns`. Empty if it is not used.
        samples:
          type: array
          items:
            type: string
          description: The first few different values.
        values:
          type:
          - array
          - 'null'
          items:
            type: string
          description: All its different values, with the empty text for a blank. Absent if there are more than 40.
          uniqueItems: true
    Cut:
      type: object
      description: The border of a set of nodes, which every plan must drive across a certain number of times.
      required:
      - streets
      - weight
      properties:
        streets:
          type: array
          items:
            $ref: '#/components/schemas/Id'
        weight:
          $ref: '#/components/schemas/Amount'
          description: What it charges for each of those crossings.
    DaySummary:
      type: object
      description: The totals of one working day.
      required:
      - day
      - vehicles
      - cost
      - load
      - services
      properties:
        cost:
          $ref: '#/components/schemas/Amount'
          description: The cost of its routes.
        day:
          type: integer
          format: int32
          description: The day, from 1.
          minimum: 0
        load:
          $ref: '#/components/schemas/Amount'
          description: All that they collect.
        services:
          type: integer
          description: The streets and stops that they serve.
          minimum: 0
        shape:
          oneOf:
          - $ref: '#/components/schemas/Shape'
            description: How tidy they are, if there are any.
          - type: 'null'
        vehicles:
          type: integer
          description: Its routes.
          minimum: 0
    Demand:
      oneOf:
      - $ref: '#/components/schemas/Amount'
      - type: array
        items:
          $ref: '#/components/schemas/Amount'
      - $ref: '#/components/schemas/NamedAmounts'
      description: |-
        What a street or a stop puts in the vehicle: a number, or amounts by name. Under a horizon it is one day's
        worth, or a list with each day's.
    Dump:
      type: object
      description: A place that empties a vehicle.
      required:
      - at
      properties:
        at:
          description: A node or a position.
        cost:
          $ref: '#/components/schemas/Amount'
          description: Of each visit.
        time_s:
          $ref: '#/components/schemas/Amount'
          description: 'Seconds for each visit. Default: 0.'
        windows:
          type: array
          items:
            $ref: '#/components/schemas/Window'
          description: Dumping starts within one of them, and a vehicle that is early waits. There may be up to 16.
    Evaluation:
      type: object
      description: The verdict on a plan. Its figures are counted from the steps.
      required:
      - feasible
      - cost
      - vehicles
      - makespan
      - violations
      properties:
        cost:
          $ref: '#/components/schemas/Amount'
          description: The cost of all routes, and of the work that is skipped.
        days:
          type: array
          items:
            $ref: '#/components/schemas/DaySummary'
          description: For a periodic instance, a summary of each working day.
        feasible:
          type: boolean
          description: Whether the plan breaks no rule.
        makespan:
          $ref: '#/components/schemas/Amount'
          description: The cost of the dearest route.
        shape:
          $ref: '#/components/schemas/Shape'
          description: How tidy the routes are.
        skipped_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The part of the cost paid for skipped work, if any work has a `skip_cost`.
          - type: 'null'
        unserved:
          type: array
          items:
            $ref: '#/components/schemas/Unserved'
          description: The required streets and stops that the plan leaves out, and may.
        vehicles:
          type: integer
          description: The most routes on one day.
          minimum: 0
        violations:
          type: array
          items:
            $ref: '#/components/schemas/Violation'
          description: Every rule that is broken.
    Extent:
      type: object
      description: Some streets.
      required:
      - streets
      properties:
        length_m:
          type:
          - number
          - 'null'
          format: double
          description: Absent unless each has a length.
        streets:
          type: integer
          minimum: 0
    FarPoint:
      type: object
      description: A point that no plan serves, since it is too far from every street that is served.
      required:
      - id
      - lon
      - lat
      - distance_m
      properties:
        distance_m:
          type: number
          format: double
        id:
          $ref: '#/components/schemas/Id'
        lat:
          type: number
          format: double
        lon:
          type: number
          format: double
    Fault:
      type: object
      description: One thing wrong with an input.
      required:
      - code
      - cause
      - remedy
      properties:
        cause:
          type: string
          description: What is wrong.
        code:
          type: string
          description: A stable name for the kind of fault, such as `duplicate_id`.
        line:
          type:
          - integer
          - 'null'
          description: The line of a text file, from 1.
          minimum: 0
        pointer:
          type:
          - string
          - 'null'
          description: The place in a JSON document (RFC 6901).
        remedy:
          type: string
          description: What to do about it.
    Figures:
      type: object
      description: The three figures by which plans are compared.
      required:
      - cost
      - vehicles
      - makespan
      properties:
        cost:
          $ref: '#/components/schemas/Amount'
        gap:
          type:
          - number
          - 'null'
          format: double
          description: 1 − `lower_bound` ÷ `cost`.
        lower_bound:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'In a job''s `best`: no plan costs less, if the job was asked to prove that.'
          - type: 'null'
        makespan:
          $ref: '#/components/schemas/Amount'
        vehicles:
          type: integer
          minimum: 0
    FlagOrNumber:
      oneOf:
      - type: boolean
      - type: number
        format: double
      description: '`true` for the usual value, or a number.'
    Fleet:
      type: object
      description: The vehicles. Each limit is lifted when absent.
      properties:
        break:
          oneOf:
          - $ref: '#/components/schemas/Break'
          - type: 'null'
        capacity:
          oneOf:
          - $ref: '#/components/schemas/Capacity'
          - type: 'null'
        cost_factor:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'Multiplies the cost of a route''s steps, turns and dumps. Default: 1.'
          - type: 'null'
        end_at:
          description: 'The node or position where routes end. Default: the depot.'
        fixed_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'What each route costs before it leaves. Default: 0.'
          - type: 'null'
        height_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes the streets whose `max_height_m` is lower.
          - type: 'null'
        max_route_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The most that one route may cost.
          - type: 'null'
        open_routes:
          type: boolean
          description: Routes end wherever their work ends.
        shift:
          oneOf:
          - $ref: '#/components/schemas/Window'
            description: A route leaves at the start and is back by the end.
          - type: 'null'
        types:
          type: array
          items:
            $ref: '#/components/schemas/VehicleType'
          description: 'Up to 64 kinds of vehicle. Default: one kind, which the other fields describe.'
        vehicles:
          type:
          - integer
          - 'null'
          description: The most routes on one day. A type's limits its own, and the fleet's all together.
          minimum: 0
        weight_t:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes the streets whose `max_weight_t` is lower.
          - type: 'null'
        width_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes the streets whose `max_width_m` is lower.
          - type: 'null'
    Front:
      type: object
      description: The plans that no other beats on both cost and makespan.
      required:
      - points
      properties:
        points:
          type: array
          items:
            $ref: '#/components/schemas/Figures'
          description: Cheapest first.
    Hand:
      type: string
      description: Left or right, as the driver sees it.
      enum:
      - left
      - right
    Health:
      type: object
      required:
      - status
      - version
      properties:
        status:
          type: string
          description: Always `ok`.
        version:
          type: string
    Horizon:
      type: object
      description: The repeating period of a periodic instance.
      required:
      - days
      properties:
        days:
          type: integer
          format: int32
          description: Its length.
          minimum: 0
        idle:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: Days, from 1, on which nothing is served. Demand still builds up.
    Id:
      type: string
      description: The id of a street or a node. Numbers are accepted and come back as strings.
    Inspection:
      type: object
      description: What is in the files, and what was made of it.
      required:
      - layers
      - far_points
      - warnings
      - faults
      properties:
        far_points:
          type: array
          items:
            $ref: '#/components/schemas/FarPoint'
        faults:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
          description: Why an upload of these files and settings would be refused.
        format:
          type:
          - string
          - 'null'
          description: As `format` names it. Absent if it is not known.
        layers:
          type: array
          items:
            $ref: '#/components/schemas/LayerSummary'
        network:
          oneOf:
          - $ref: '#/components/schemas/NetworkSummary'
            description: Absent if there are faults.
          - type: 'null'
        warnings:
          type: array
          items:
            type: string
    Instance:
      type: object
      description: A street network, a depot and a fleet. It serialises to the JSON instance format.
      required:
      - depot
      - streets
      properties:
        collecting_side:
          oneOf:
          - $ref: '#/components/schemas/Hand'
            description: |-
              The side of the vehicle that a driver's sheet names where a street is served side by side.
              Default: `right`.
          - type: 'null'
        credit:
          type:
          - string
          - 'null'
          description: Whose data the streets are. Plans and all their exports carry it.
        demand_unit:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: What demands and capacities count, such as `kg` or `bins`. It only labels them.
          - type: 'null'
        depot:
          description: The node where routes start, or a position `[lon, lat]` near it.
        dumps:
          type: array
          items:
            $ref: '#/components/schemas/Dump'
          description: Where a vehicle is emptied. If there are any, every route dumps after its last service.
        fleet:
          $ref: '#/components/schemas/Fleet'
        horizon:
          oneOf:
          - $ref: '#/components/schemas/Horizon'
          - type: 'null'
        name:
          type:
          - string
          - 'null'
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/Node'
          description: Positions, for maps.
        serve_what_fits:
          type: boolean
          description: |-
            When the fleet is too small, serve as much as it can, most urgent first, and list the rest under
            `unserved`.
        skip_unreachable:
          type: boolean
          description: List the streets and stops that cannot be served under `unserved`, in place of refusing the instance.
        stops:
          type: array
          items:
            $ref: '#/components/schemas/Stop'
          description: Work at single places, such as containers.
        streets:
          type: array
          items:
            $ref: '#/components/schemas/Street'
        turns:
          $ref: '#/components/schemas/Turns'
    InstanceOrigin:
      type: object
      description: What an instance was made from.
      required:
      - settings
      - files
      properties:
        files:
          type: array
          items:
            type: string
          description: 'The parts of the upload that are kept: `file`, `nodes`, `points` and `serve`.'
        settings:
          type: object
          description: An object with the schema `Settings`, which includes what the query string said.
    InstanceRecord:
      allOf:
      - $ref: '#/components/schemas/Summary'
      - type: object
        required:
        - id
        - created_at
        properties:
          created_at:
            type: string
            format: date-time
          id:
            type: string
      description: A stored instance.
    Job:
      type: object
      description: A search that was asked for.
      required:
      - id
      - instance_id
      - status
      - spec
      - attempts
      - elapsed_s
      - iterations
      - created_at
      properties:
        attempts:
          type: integer
          format: int64
          description: How often a worker has taken it up.
        best:
          oneOf:
          - $ref: '#/components/schemas/Figures'
            description: The best plan so far; of a front, the cheapest.
          - type: 'null'
        created_at:
          type: string
          format: date-time
        elapsed_s:
          type: number
          format: double
          description: Solving time so far.
        error:
          type:
          - string
          - 'null'
          description: Why it failed, and what to do.
        error_code:
          type:
          - string
          - 'null'
          description: 'A stable name for that: `no_plan_fits`, `worker_lost` or `internal`.'
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        id:
          type: string
        instance_id:
          type: string
        iterations:
          type: integer
          format: int64
        spec:
          $ref: '#/components/schemas/JobSpec'
          description: The job spec, with its defaults filled in.
        started_at:
          type:
          - string
          - 'null'
          format: date-time
        status:
          $ref: '#/components/schemas/Status'
        stop_reason:
          oneOf:
          - $ref: '#/components/schemas/StopReason'
          - type: 'null'
    JobSpec:
      allOf:
      - $ref: '#/components/schemas/Spec'
      - type: object
        properties:
          instance:
            oneOf:
            - $ref: '#/components/schemas/Instance'
              description: An instance for this job alone. It is stored, and goes with its last job.
            - type: 'null'
          instance_id:
            type: string
            description: An instance that was uploaded.
          labels:
            type: object
            description: Notes of your own, which come back with the job.
            additionalProperties:
              type: string
            propertyNames:
              type: string
          priority:
            type: integer
            format: int32
            description: Among one tenant's jobs, the higher goes first.
            default: 0
          start_from:
            oneOf:
            - $ref: '#/components/schemas/StartFrom'
              description: A plan to improve. Streets may have been added or removed since it was made.
            - type: 'null'
          webhook_url:
            type:
            - string
            - 'null'
            description: Gets a signed POST when the job ends.
      description: What to solve and how. Give `instance_id` or `instance`; an unknown field is an error.
    LayerSummary:
      type: object
      description: A layer, or a table of streets.
      required:
      - part
      - name
      - used
      - features
      - lines
      - points
      - polygons
      - columns
      properties:
        columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnSummary'
        crs:
          type:
          - string
          - 'null'
          description: The coordinate system that the file states.
        features:
          type: integer
          description: Its features, or rows.
          minimum: 0
        lines:
          type: integer
          minimum: 0
        name:
          type: string
        part:
          type: string
          description: 'The part of the upload that it is in: `file`, `points` or `serve`.'
        points:
          type: integer
          minimum: 0
        polygons:
          type: integer
          minimum: 0
        used:
          type: boolean
          description: Whether the instance is made from it.
    ListedRoute:
      type: object
      required:
      - name
      - streets
      properties:
        day:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        name:
          type: string
          description: As the table has it.
        streets:
          type: array
          items:
            $ref: '#/components/schemas/Id'
          description: The ids of its streets and stops in the table's order, once for each pass.
        vehicle_type:
          oneOf:
          - $ref: '#/components/schemas/Id'
          - type: 'null'
    Load:
      type: object
      description: What a route collects before a dump, or before its end.
      required:
      - amount
      properties:
        amount:
          $ref: '#/components/schemas/Amount'
          description: Over all compartments.
        amounts:
          type: object
          description: By compartment, if they have names.
          additionalProperties:
            $ref: '#/components/schemas/Amount'
          propertyNames:
            type: string
        dumped_at:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: The node of the dump that takes it.
          - type: 'null'
    NamedAmounts:
      type: object
      description: 'Amounts by name: compartments, or weight and volume. There may be up to 8 names.'
      additionalProperties:
        type: number
        format: double
      propertyNames:
        type: string
    Network:
      type: object
      description: All that it takes to draw an instance.
      required:
      - instance
      - unserved
      properties:
        instance:
          $ref: '#/components/schemas/Instance'
          description: As it was read. Change it and upload it, to make another.
        layout:
          type:
          - object
          - 'null'
          description: Made-up positions `[east, north]` by node, unless every street has coordinates.
          additionalProperties:
            type: array
            items:
              type: number
              format: double
          propertyNames:
            type: string
        unserved:
          type: array
          items:
            $ref: '#/components/schemas/Unserved'
          description: The required streets and stops that every plan leaves out.
    NetworkSummary:
      type: object
      required:
      - nodes
      - one_way_streets
      - stops
      - all
      - required
      - unserved
      - part_count
      - parts
      properties:
        all:
          $ref: '#/components/schemas/Extent'
        nodes:
          type: integer
          minimum: 0
        one_way_streets:
          type: integer
          minimum: 0
        part_count:
          type: integer
          description: The number of connected parts, whatever the streets' directions.
          minimum: 0
        parts:
          type: array
          items:
            $ref: '#/components/schemas/Part'
          description: The twenty with the most streets.
        required:
          $ref: '#/components/schemas/Extent'
        stops:
          type: integer
          minimum: 0
        unserved:
          $ref: '#/components/schemas/Extent'
          description: The required streets that no plan serves.
    Node:
      type: object
      description: The position of a node.
      required:
      - id
      - lon
      - lat
      properties:
        id:
          $ref: '#/components/schemas/Id'
        lat:
          type: number
          format: double
        lon:
          type: number
          format: double
    Objective:
      type: string
      description: What to minimise.
      enum:
      - cost
      - vehicles_then_cost
      - cost_and_makespan
    Page_Algorithm:
      type: object
      description: Part of a list.
      required:
      - items
      properties:
        items:
          type: array
          items:
            type: object
            description: An algorithm and what it supports.
            required:
            - name
            - description
            - objectives
            - rules
            - params
            properties:
              description:
                type: string
              name:
                type: string
              objectives:
                type: array
                items:
                  $ref: '#/components/schemas/Objective'
              params:
                type: array
                items:
                  $ref: '#/components/schemas/Param'
              rules:
                type: array
                items:
                  $ref: '#/components/schemas/Rule'
                description: The rules of an instance that it can honour.
        next_cursor:
          type:
          - string
          - 'null'
          description: Pass it as `cursor` for the next page; null on the last.
    Page_InstanceRecord:
      type: object
      description: Part of a list.
      required:
      - items
      properties:
        items:
          type: array
          items:
            allOf:
            - $ref: '#/components/schemas/Summary'
            - type: object
              required:
              - id
              - created_at
              properties:
                created_at:
                  type: string
                  format: date-time
                id:
                  type: string
            description: A stored instance.
        next_cursor:
          type:
          - string
          - 'null'
          description: Pass it as `cursor` for the next page; null on the last.
    Page_Job:
      type: object
      description: Part of a list.
      required:
      - items
      properties:
        items:
          type: array
          items:
            type: object
            description: A search that was asked for.
            required:
            - id
            - instance_id
            - status
            - spec
            - attempts
            - elapsed_s
            - iterations
            - created_at
            properties:
              attempts:
                type: integer
                format: int64
                description: How often a worker has taken it up.
              best:
                oneOf:
                - $ref: '#/components/schemas/Figures'
                  description: The best plan so far; of a front, the cheapest.
                - type: 'null'
              created_at:
                type: string
                format: date-time
              elapsed_s:
                type: number
                format: double
                description: Solving time so far.
              error:
                type:
                - string
                - 'null'
                description: Why it failed, and what to do.
              error_code:
                type:
                - string
                - 'null'
                description: 'A stable name for that: `no_plan_fits`, `worker_lost` or `internal`.'
              finished_at:
                type:
                - string
                - 'null'
                format: date-time
              id:
                type: string
              instance_id:
                type: string
              iterations:
                type: integer
                format: int64
              spec:
                $ref: '#/components/schemas/JobSpec'
                description: The job spec, with its defaults filled in.
              started_at:
                type:
                - string
                - 'null'
                format: date-time
              status:
                $ref: '#/components/schemas/Status'
              stop_reason:
                oneOf:
                - $ref: '#/components/schemas/StopReason'
                - type: 'null'
        next_cursor:
          type:
          - string
          - 'null'
          description: Pass it as `cursor` for the next page; null on the last.
    Param:
      type: object
      description: A setting of an algorithm.
      required:
      - name
      - description
      - integer
      - default
      - minimum
      - maximum
      properties:
        default:
          type: number
          format: double
        description:
          type: string
        integer:
          type: boolean
          description: Whether only whole numbers are allowed.
        maximum:
          type: number
          format: double
        minimum:
          type: number
          format: double
        name:
          type: string
    Params:
      type: object
      description: The values that a job sets; the rest keep their defaults.
      additionalProperties:
        type: number
        format: double
      propertyNames:
        type: string
    Part:
      type: object
      required:
      - extent
      - street
      properties:
        extent:
          $ref: '#/components/schemas/Extent'
        position:
          type:
          - array
          - 'null'
          items:
            type: number
            format: double
          description: Where that street starts, as `[lon, lat]`.
        street:
          $ref: '#/components/schemas/Id'
          description: One of its streets, to find it by.
    Pin:
      type: object
      description: Holds a street on a route of `start_from`.
      required:
      - street
      - route
      properties:
        route:
          type: integer
          description: The route's number, from 1.
          minimum: 1
        street:
          $ref: '#/components/schemas/Id'
          description: A street's id, or else a stop's.
    Plan:
      type: object
      description: Routes that serve an instance. Every figure in it was counted by the evaluator.
      required:
      - cost
      - service_cost
      - deadhead_cost
      - vehicles
      - makespan
      - routes
      - unserved
      properties:
        cost:
          $ref: '#/components/schemas/Amount'
          description: The cost of all routes, and of the work that is skipped.
        credit:
          type:
          - string
          - 'null'
          description: Whose data the streets are, if the instance says.
        days:
          type: array
          items:
            $ref: '#/components/schemas/DaySummary'
          description: In a periodic plan, a summary of each working day.
        deadhead_cost:
          $ref: '#/components/schemas/Amount'
          description: 'The rest of the routes'' cost: driving, turning, dumping and fixed costs.'
        gap:
          type:
          - number
          - 'null'
          format: double
          description: '1 − `lower_bound` ÷ `cost`: the most that a better plan could save, as a share of this one''s cost.'
        length_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The length of all routes in metres, if the streets have lengths.
          - type: 'null'
        lower_bound:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: No plan costs less, if the job was asked to prove that.
          - type: 'null'
        makespan:
          $ref: '#/components/schemas/Amount'
          description: The cost of the dearest route.
        relaxed:
          type: array
          items:
            type: string
          description: The rules that the bound drops or uses only in part. With any, the gap overstates what is left to gain.
        routes:
          type: array
          items:
            $ref: '#/components/schemas/Route'
          description: The routes, in order of day. Under `keep`, pins or locks they have the order of `start_from`.
        service_cost:
          $ref: '#/components/schemas/Amount'
          description: The part of the cost spent serving.
        shape:
          oneOf:
          - $ref: '#/components/schemas/Shape'
            description: How tidy the routes are. Plans that version 0.1 stored lack it.
          - type: 'null'
        skipped_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The part of the cost paid for skipped work, if any work has a `skip_cost`.
          - type: 'null'
        unserved:
          type: array
          items:
            $ref: '#/components/schemas/Unserved'
          description: Required streets and stops that no route serves.
        vehicles:
          type: integer
          description: The most routes on one day.
          minimum: 0
        warnings:
          type: array
          items:
            type: string
          description: 'What the job asked for and this plan does not meet: its `balance`, or its number of `routes`.'
    PlanToCheck:
      type: object
      description: A plan to check. Other fields are ignored.
      required:
      - routes
      properties:
        routes:
          type: array
          items:
            $ref: '#/components/schemas/Sketch'
    Problem:
      type: object
      description: Why a request failed.
      required:
      - type
      - title
      - status
      - code
      - detail
      - errors
      properties:
        code:
          type: string
          description: A stable name for the kind of problem.
        detail:
          type: string
          description: The first fault, in words.
        errors:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
          description: Every fault that was found.
        status:
          type: integer
          format: int32
          minimum: 0
        title:
          type: string
        type:
          type: string
          description: Always `about:blank`; `code` tells problems apart.
    Rest:
      type: object
      description: The break that a route takes.
      required:
      - start_s
      - end_s
      properties:
        end_s:
          $ref: '#/components/schemas/Amount'
          description: When it ends.
        start_s:
          $ref: '#/components/schemas/Amount'
          description: When it starts, in seconds from midnight.
    Route:
      type: object
      description: One vehicle's work on one day.
      required:
      - cost
      - service_cost
      - load
      - steps
      properties:
        break:
          oneOf:
          - $ref: '#/components/schemas/Rest'
            description: Its break, if it takes one.
          - type: 'null'
        cost:
          $ref: '#/components/schemas/Amount'
          description: Serving and driving together, with the vehicle's fixed cost and cost factor.
        day:
          type:
          - integer
          - 'null'
          format: int32
          description: In a periodic plan, the day from 1.
          minimum: 0
        dead_end_u_turns:
          type:
          - integer
          - 'null'
          description: How often it turns back because there is no other way on.
          minimum: 0
        end_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: When it is back.
          - type: 'null'
        length_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Its length in metres, if the streets have lengths.
          - type: 'null'
        load:
          $ref: '#/components/schemas/Amount'
          description: All that the route collects, over all its loads.
        loads:
          type: array
          items:
            $ref: '#/components/schemas/Load'
          description: Each load apart, if the instance has dumps or compartments.
        service_cost:
          $ref: '#/components/schemas/Amount'
          description: The part of the cost spent serving.
        start_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: When it leaves, in seconds from midnight, if the streets have times.
          - type: 'null'
        steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          description: The drive, street by street.
        u_turns:
          type:
          - integer
          - 'null'
          description: |-
            How often it goes straight back along a street although there is another way on. Plans that version 0.1
            stored lack it.
          minimum: 0
        vehicle_type:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: The id of its vehicle's type, if the fleet has types.
          - type: 'null'
        waiting_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The seconds that it waits for windows to open, if the instance has a shift, a break or windows.
          - type: 'null'
    RouteTable:
      type: object
      description: A plan in the form that `evaluate` and `start_from` take.
      required:
      - routes
      - warnings
      properties:
        routes:
          type: array
          items:
            $ref: '#/components/schemas/ListedRoute'
          description: By day, and then by name. Names that are numbers come in the order of their values.
        warnings:
          type: array
          items:
            type: string
    Rule:
      type: string
      description: A feature of an instance that an algorithm must know about.
      enum:
      - capacity
      - one_way
      - reverse_cost
      - service_cost
      - vehicles
      - sides
      - turns
      - route_end
      - last_dump
      - periodic
      - periodic_sides
      - max_route_cost
      - dumps
      - vehicle_types
      - vehicle_costs
      - compartments
      - shifts
      - breaks
      - windows
      - priorities
      - passes
      - closures
      - skip_cost
      - stops
      - serve_what_fits
    Serve:
      type: string
      description: In which direction a street is served.
      enum:
      - either
      - forward
      - backward
      - both
    Settings:
      type: object
      description: 'What an upload''s `settings` part holds: instance fields to lay over the file''s, and how to read a map or a table. Each field replaces the file''s, except that `fleet`, `horizon` and `turns` are merged field by field.'
      properties:
        both_sides:
          type: boolean
          description: 'Any format: a street that one pass would serve takes a pass for each side, with half of its demand.'
        boundary:
          description: 'Maps: GeoJSON polygons, or a list of `[lon, lat]` corners. Streets outside are driven but not served.'
        collecting_side:
          oneOf:
          - $ref: '#/components/schemas/Hand'
            description: |-
              The side of the vehicle that a driver's sheet names where a street is served side by side.
              Default: `right`.
          - type: 'null'
        columns:
          type:
          - object
          - 'null'
          description: |-
            Tables and layers: the heading for each role, such as `{"demand": "Bins"}`. `null` leaves a role
            unused. `demand` may be an object with a heading for each compartment.
          additionalProperties: {}
          propertyNames:
            type: string
        cost:
          type:
          - string
          - 'null'
          description: |-
            Maps: what a cost is. `length` is metres and the default, `time` is seconds at the speed of the
            road's class, and `legal_time` is seconds at that speed or the speed limit, whichever is lower.
        credit:
          type:
          - string
          - 'null'
          description: Whose data the streets are. Plans and all their exports carry it.
        cross_streets:
          type:
          - boolean
          - 'null'
          description: 'Tables: whether `from` and `to` are the names of the cross streets, and not of nodes.'
        crs:
          type:
          - string
          - 'null'
          description: 'Layers: the coordinate system, as an EPSG code, well-known text or a PROJ string. Default: the file''s.'
        decimal:
          type:
          - string
          - 'null'
          description: 'Tables and layers: the decimal mark, `.` or `,`. Default: the one that the numbers show.'
        demand_per_metre:
          description: |-
            Maps: the demand of each metre of a street that has none of its own, as a number or by
            compartment. Default: 1.
        demand_unit:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: What demands and capacities count, such as `kg` or `bins`. It only labels them.
          - type: 'null'
        depot:
          description: The node where routes start, or a position `[lon, lat]` near it.
        drop_where:
          type:
          - object
          - 'null'
          description: 'Tables and maps: streets that have one of the listed values in any of these columns are left out.'
          additionalProperties: {}
          propertyNames:
            type: string
        dumps:
          type: array
          items:
            $ref: '#/components/schemas/Dump'
          description: Where a vehicle is emptied. If there are any, every route dumps after its last service.
        fleet:
          $ref: '#/components/schemas/Fleet'
        horizon:
          oneOf:
          - $ref: '#/components/schemas/Horizon'
          - type: 'null'
        join:
          type:
          - string
          - 'null'
          description: |-
            Layers: where lines are joined. `ends` joins only ends, `touching` (the default) also splits a line
            where another ends on it or shares a vertex with it, and `crossings` also where two only cross.
        layer:
          description: 'Layers: the layer with the streets, or a list of layers. Default: the only one that has lines.'
        merge_repeats:
          type:
          - boolean
          - 'null'
          description: |-
            Tables and layers: whether a street that is listed more than once is one street. Default: only if
            every two-way street is listed once in each direction.
        name:
          type:
          - string
          - 'null'
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/Node'
          description: Positions, for maps.
        points:
          oneOf:
          - type: object
            description: How to read a layer that is laid over the streets. Fields that the top level has too mean the same.
            properties:
              as_stops:
                type: boolean
                description: 'Points: make each a stop, in place of adding it to its street.'
              columns:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              crs:
                type:
                - string
                - 'null'
              decimal:
                type:
                - string
                - 'null'
              demand:
                oneOf:
                - $ref: '#/components/schemas/Demand'
                  description: 'Points: the demand of one that has none of its own. Default: 1.'
                - type: 'null'
              drop_where:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              layer: {}
              max_distance_m:
                type:
                - number
                - 'null'
                format: double
                description: 'How far from its street a point or a line may lie. Default: 50 for points, and 15 for lines.'
              serve_where:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              service_time_s:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                  description: 'Points: the seconds that one takes if it has no time of its own. Default: 0.'
                - type: 'null'
              sheet:
                type:
                - string
                - 'null'
              side:
                type:
                - string
                - 'null'
                description: |-
                  Points: the side on which the vehicle collects: `right` (the default), `left`, or `either` if one
                  pass serves both sides.
              values:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              x:
                type:
                - string
                - 'null'
                description: 'Points in a table: the heading of the longitude or easting.'
              y:
                type:
                - string
                - 'null'
                description: 'Points in a table: the heading of the latitude or northing.'
          - type: 'null'
          description: How to read the file of bins or addresses, and what each adds.
        road_classes:
          type:
          - array
          - 'null'
          items:
            type: string
          description: 'OpenStreetMap: the values of `highway` that are served. Default: from `primary` to `living_street`.'
        serve:
          oneOf:
          - type: object
            description: How to read a layer that is laid over the streets. Fields that the top level has too mean the same.
            properties:
              as_stops:
                type: boolean
                description: 'Points: make each a stop, in place of adding it to its street.'
              columns:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              crs:
                type:
                - string
                - 'null'
              decimal:
                type:
                - string
                - 'null'
              demand:
                oneOf:
                - $ref: '#/components/schemas/Demand'
                  description: 'Points: the demand of one that has none of its own. Default: 1.'
                - type: 'null'
              drop_where:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              layer: {}
              max_distance_m:
                type:
                - number
                - 'null'
                format: double
                description: 'How far from its street a point or a line may lie. Default: 50 for points, and 15 for lines.'
              serve_where:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              service_time_s:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                  description: 'Points: the seconds that one takes if it has no time of its own. Default: 0.'
                - type: 'null'
              sheet:
                type:
                - string
                - 'null'
              side:
                type:
                - string
                - 'null'
                description: |-
                  Points: the side on which the vehicle collects: `right` (the default), `left`, or `either` if one
                  pass serves both sides.
              values:
                type:
                - object
                - 'null'
                additionalProperties: {}
                propertyNames:
                  type: string
              x:
                type:
                - string
                - 'null'
                description: 'Points in a table: the heading of the longitude or easting.'
              y:
                type:
                - string
                - 'null'
                description: 'Points in a table: the heading of the latitude or northing.'
          - type: 'null'
          description: How to read the file of lines or polygons that choose the streets to serve.
        serve_what_fits:
          type: boolean
          description: |-
            When the fleet is too small, serve as much as it can, most urgent first, and list the rest under
            `unserved`.
        serve_where:
          type:
          - object
          - 'null'
          description: 'Tables and maps: only streets that have one of the listed values in each of these columns are served.'
          additionalProperties: {}
          propertyNames:
            type: string
        service_speed:
          type:
          - number
          - 'null'
          format: double
          description: 'Maps: km/h while serving. Default: the driving speed.'
        sheet:
          type:
          - string
          - 'null'
          description: 'Workbooks: the sheet with the streets. Default: the first that has their columns.'
        skip_unreachable:
          type: boolean
          description: List the streets and stops that cannot be served under `unserved`, in place of refusing the instance.
        speeds:
          type:
          - object
          - 'null'
          description: 'Maps: km/h by road class, and under `default` for all others.'
          additionalProperties:
            type: number
            format: double
          propertyNames:
            type: string
        stops:
          type: array
          items:
            $ref: '#/components/schemas/Stop'
          description: Work at single places, such as containers.
        street_rules:
          type: array
          items:
            type: object
            description: |-
              Street fields for the streets with these ids or names. Each means what it does in a street, and replaces
              the file's value.
            properties:
              closed:
                type:
                - boolean
                - 'null'
              closed_to:
                type:
                - array
                - 'null'
                items:
                  $ref: '#/components/schemas/Id'
              demand:
                oneOf:
                - $ref: '#/components/schemas/Demand'
                  description: 'Of each chosen street: a number, or amounts by name.'
                - type: 'null'
              frequency:
                type:
                - integer
                - 'null'
                format: int32
                minimum: 0
              ids:
                type: array
                items:
                  $ref: '#/components/schemas/Id'
                description: Ids of streets. The id of an OpenStreetMap way, or of a multi-line, stands for all its parts.
              max_height_m:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                - type: 'null'
              max_weight_t:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                - type: 'null'
              max_width_m:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                - type: 'null'
              names:
                type: array
                items:
                  type: string
                description: Whole names, in any letter case.
              passes:
                type:
                - integer
                - 'null'
                format: int32
                minimum: 0
              priority:
                type:
                - integer
                - 'null'
                format: int32
                minimum: 0
              required:
                type:
                - boolean
                - 'null'
              serve:
                oneOf:
                - $ref: '#/components/schemas/Serve'
                - type: 'null'
              served_by:
                type:
                - array
                - 'null'
                items:
                  $ref: '#/components/schemas/Id'
              service_time_s:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                - type: 'null'
              skip_cost:
                oneOf:
                - $ref: '#/components/schemas/Amount'
                - type: 'null'
              windows:
                type:
                - array
                - 'null'
                items:
                  $ref: '#/components/schemas/Window'
          description: 'Any format: rules for chosen streets. A later rule overrules an earlier one.'
        streets:
          type: array
          items:
            $ref: '#/components/schemas/Street'
        tolerance_m:
          type:
          - number
          - 'null'
          format: double
          description: 'Layers: line ends that are at most this many metres apart are one node. Default: 1.'
        travel:
          type:
          - string
          - 'null'
          description: 'Maps: `lorry` (the default), `car`, `bicycle` or `foot`.'
        turns:
          $ref: '#/components/schemas/Turns'
        values:
          type:
          - object
          - 'null'
          description: |-
            Tables and layers: by heading, what to read in place of some values, such as
            `{"Class": {"A": 1, "*": 2}}`.
          additionalProperties: {}
          propertyNames:
            type: string
    Shape:
      type: object
      description: How tidy routes are. Routes without steps do not count.
      required:
      - shared_corners
      - pieces
      - imbalance
      - u_turns
      - dead_end_u_turns
      properties:
        dead_end_u_turns:
          type: integer
          description: Their `dead_end_u_turns`.
          minimum: 0
        imbalance:
          type: number
          format: double
          description: |-
            1 − shortest ÷ longest route of a day, by duration, or by cost where there are no times. Of several
            days, the worst counts.
        moved:
          type:
          - integer
          - 'null'
          description: 'With `start_from`: the services that are on another route number or day than they were there.'
          minimum: 0
        pieces:
          type: number
          format: double
          description: The connected pieces that a route's served streets form, as a mean over routes.
        shared_corners:
          type: number
          format: double
          description: Of the nodes at the ends of served streets, the share at which more than one route of a day serves.
        u_turns:
          type: integer
          description: The `u_turns` of all routes.
          minimum: 0
    Sketch:
      type: object
      description: A route that may leave things out. It may also be given as a bare list of steps.
      required:
      - steps
      properties:
        day:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        steps:
          type: array
          items: {}
          description: 'Or `streets`. A step may be a bare id: a street''s, or else a stop''s.'
        vehicle_type:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: The id of its vehicle's type. A fleet of several types needs it.
          - type: 'null'
    Spec:
      type: object
      description: The solver's part of a job spec. The first limit that is reached stops the search.
      properties:
        algorithm:
          type: string
          description: A name from `/v1/algorithms`.
          default: auto
        balance:
          type:
          - number
          - 'null'
          format: double
          description: The most `imbalance` that is wanted, such as 0.1. A plan that does not meet it has a warning.
          maximum: 0.99
          minimum: 0
        bound:
          type: boolean
          description: Prove a lower bound beside the search, on the same threads, and stop if a plan meets it.
          default: false
        compact:
          oneOf:
          - $ref: '#/components/schemas/FlagOrNumber'
            description: |-
              Each route keeps to a district of its own. `true` is a strength of 1, and more, up to 100, buys tidier
              districts with more driving.
          - type: 'null'
        keep:
          oneOf:
          - $ref: '#/components/schemas/FlagOrNumber'
            description: |-
              A service leaves its route in `start_from` only if it must, or if that saves more than a price. A number
              sets that price, in units of cost.
          - type: 'null'
        locked_routes:
          type: array
          items:
            type: integer
            minimum: 0
          description: The routes of `start_from` that do not change at all, by their numbers from 1.
        max_iterations:
          type:
          - integer
          - 'null'
          format: int64
          description: Iterations or generations.
          minimum: 1
        objective:
          oneOf:
          - $ref: '#/components/schemas/Objective'
            description: 'Default: `vehicles_then_cost` for a periodic instance, otherwise `cost`.'
          - type: 'null'
        params:
          $ref: '#/components/schemas/Params'
          description: The algorithm's own parameters.
        pins:
          type: array
          items:
            $ref: '#/components/schemas/Pin'
          description: Streets that must be on certain routes of `start_from`.
        routes:
          type:
          - integer
          - 'null'
          description: Exactly this many routes on each working day.
          minimum: 1
        seed:
          type: integer
          format: int64
          default: 1
          minimum: 0
        stall_s:
          type:
          - number
          - 'null'
          format: double
          description: Seconds without a better plan.
          minimum: 0.001
        target_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: A cost that is good enough.
          - type: 'null'
        target_gap:
          type:
          - number
          - 'null'
          format: double
          description: A proven gap that is good enough, such as 0.01 for 1%. It implies `bound`.
          maximum: 0.99
          minimum: 0
        threads:
          type: integer
          default: 1
          maximum: 256
          minimum: 1
        time_limit_s:
          type:
          - number
          - 'null'
          format: double
          description: Wall-clock seconds, preparation included.
          minimum: 0.001
    StartFrom:
      type: object
      description: Give one of the two.
      properties:
        job_id:
          type:
          - string
          - 'null'
          description: A job that has a plan. Its best at this moment is taken.
        plan:
          type:
          - object
          - 'null'
          description: A plan in any form that `evaluate` takes. It is not repeated in the job's `spec`.
    Status:
      type: string
      description: Where a job stands. The last three are final.
      enum:
      - queued
      - running
      - succeeded
      - cancelled
      - failed
    Step:
      oneOf:
      - type: object
        description: Work along the street.
        required:
        - street
        - from
        - to
        - action
        properties:
          action:
            type: string
            enum:
            - serve
          from:
            $ref: '#/components/schemas/Id'
            description: The node where the pass starts.
          start_s:
            oneOf:
            - $ref: '#/components/schemas/Amount'
              description: When it starts, in seconds from midnight, if the streets have times.
            - type: 'null'
          street:
            $ref: '#/components/schemas/Id'
            description: The street's id.
          to:
            $ref: '#/components/schemas/Id'
            description: The node where it ends.
      - type: object
        description: Only drive along it.
        required:
        - street
        - from
        - to
        - action
        properties:
          action:
            type: string
            enum:
            - drive
          from:
            $ref: '#/components/schemas/Id'
            description: The node where the pass starts.
          start_s:
            oneOf:
            - $ref: '#/components/schemas/Amount'
              description: When it starts, in seconds from midnight, if the streets have times.
            - type: 'null'
          street:
            $ref: '#/components/schemas/Id'
            description: The street's id.
          to:
            $ref: '#/components/schemas/Id'
            description: The node where it ends.
      - type: object
        description: Empty the vehicle.
        required:
        - at
        - action
        properties:
          action:
            type: string
            enum:
            - dump
          at:
            $ref: '#/components/schemas/Id'
            description: The dump's node.
          start_s:
            oneOf:
            - $ref: '#/components/schemas/Amount'
              description: When it starts, in seconds from midnight, if the streets have times.
            - type: 'null'
      - type: object
        description: Serve a stop.
        required:
        - stop
        - at
        - action
        properties:
          action:
            type: string
            enum:
            - stop
          at:
            $ref: '#/components/schemas/Id'
            description: Its node.
          start_s:
            oneOf:
            - $ref: '#/components/schemas/Amount'
              description: When it starts, in seconds from midnight, if the streets have times.
            - type: 'null'
          stop:
            $ref: '#/components/schemas/Id'
            description: The stop's id.
      - type: object
        description: Take the break.
        required:
        - action
        properties:
          action:
            type: string
            enum:
            - break
          start_s:
            oneOf:
            - $ref: '#/components/schemas/Amount'
              description: When it starts, in seconds from midnight, if the streets have times.
            - type: 'null'
      description: One pass along one street, a visit to a stop or a dump, or the break.
    Stop:
      type: object
      description: Work at one place, such as a container.
      required:
      - id
      - at
      properties:
        at:
          description: A node or a position.
        days:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: integer
              format: int32
              minimum: 0
          description: The allowed patterns, as lists of days from 1.
        demand:
          $ref: '#/components/schemas/Demand'
        frequency:
          type:
          - integer
          - 'null'
          description: 'Services in the horizon. Default: the length of the patterns in `days`, or 1.'
          minimum: 0
        id:
          $ref: '#/components/schemas/Id'
        priority:
          type:
          - integer
          - 'null'
          format: int32
          description: 'From 1, the most urgent, to 100. No route serves it after less urgent work. Default: the least urgent.'
          minimum: 0
        served_by:
          type: array
          items:
            $ref: '#/components/schemas/Id'
          description: The only vehicle types that may serve it.
        service_cost:
          $ref: '#/components/schemas/Amount'
          description: 'Of each visit. Default: 0.'
        service_time_s:
          $ref: '#/components/schemas/Amount'
          description: 'Seconds for each visit. Default: 0.'
        skip_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: It may be left out, whole, at this price.
          - type: 'null'
        windows:
          type: array
          items:
            $ref: '#/components/schemas/Window'
          description: Serving starts within one of them, and a vehicle that is early waits. There may be up to 16.
    StopReason:
      type: string
      description: Why a search ended.
      enum:
      - time_limit
      - max_iterations
      - stall
      - target_cost
      - completed
      - cancelled
      - target_gap
      - optimal
    StreamEvent:
      type: object
      description: One server-sent event.
      properties:
        data:
          type: string
          description: JSON.
        event:
          type: string
          description: '`status`, `trace`, `solution`, `front`, `bound` or `done`.'
        id:
          type: string
          description: What to send as `Last-Event-ID` to resume after this event.
    Street:
      type: object
      description: A stretch of road between two nodes.
      required:
      - from
      - to
      - cost
      properties:
        closed:
          type: boolean
          description: Nobody enters it. If it is required, plans list it under `unserved`.
        closed_to:
          type: array
          items:
            $ref: '#/components/schemas/Id'
          description: The vehicle types that may not enter it.
        cost:
          $ref: '#/components/schemas/Amount'
          description: Driving it from `from` to `to`.
        days:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: integer
              format: int32
              minimum: 0
          description: The allowed patterns, as lists of days from 1.
        demand:
          $ref: '#/components/schemas/Demand'
        frequency:
          type:
          - integer
          - 'null'
          description: 'Services in the horizon. Default: the length of the patterns in `days`, or 1.'
          minimum: 0
        from:
          $ref: '#/components/schemas/Id'
        geometry:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
          description: '`[lon, lat]` points, in order from `from` to `to`.'
        id:
          $ref: '#/components/schemas/Id'
          description: 'Default: the street''s position in the list, from 1.'
        length_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Its length in metres.
          - type: 'null'
        max_height_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes it to vehicles with a greater `height_m`.
          - type: 'null'
        max_weight_t:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes it to vehicles with a greater `weight_t`.
          - type: 'null'
        max_width_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes it to vehicles with a greater `width_m`.
          - type: 'null'
        name:
          type:
          - string
          - 'null'
        one_way:
          type: boolean
        passes:
          type:
          - integer
          - 'null'
          format: int32
          description: 'How often each side is served, for lanes: up to 16. Demand counts on each pass. Default: 1.'
          minimum: 0
        priority:
          type:
          - integer
          - 'null'
          format: int32
          description: 'From 1, the most urgent, to 100. No route serves it after less urgent work. Default: the least urgent.'
          minimum: 0
        required:
          type: boolean
          description: 'Default: whether it has demand.'
        reverse_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'Driving it back. Default: `cost`.'
          - type: 'null'
        reverse_time_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'Seconds to drive it back. Default: `time_s`.'
          - type: 'null'
        serve:
          $ref: '#/components/schemas/Serve'
        served_by:
          type: array
          items:
            $ref: '#/components/schemas/Id'
          description: The only vehicle types that may serve it.
        service_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'Serving it, in place of driving it. Default: the driving cost in that direction.'
          - type: 'null'
        service_time_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'Seconds to serve it. Default: the driving time in that direction.'
          - type: 'null'
        skip_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: It may be left out, whole, at this price.
          - type: 'null'
        source_id:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: The key of the feature that it was made from. Exports carry it, so that a plan joins onto the layer.
          - type: 'null'
        time_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Seconds to drive it. Shifts, breaks and windows need it on every street.
          - type: 'null'
        to:
          $ref: '#/components/schemas/Id'
        windows:
          type: array
          items:
            $ref: '#/components/schemas/Window'
          description: Serving starts within one of them, and a vehicle that is early waits. There may be up to 16.
    Summary:
      type: object
      description: What is known of an instance without loading it.
      required:
      - nodes
      - streets
      - tasks
      - rules
      - memory_mb
      - table_memory_mb
      - warnings
      properties:
        memory_mb:
          type: integer
          format: int64
          description: An estimate of the memory that a job takes with `auto` or `anneal`.
          minimum: 0
        name:
          type:
          - string
          - 'null'
        nodes:
          type: integer
          minimum: 0
        rules:
          type: array
          items:
            $ref: '#/components/schemas/Rule'
          description: The rules that an algorithm must support to solve it.
        streets:
          type: integer
          minimum: 0
        table_memory_mb:
          type: integer
          format: int64
          description: The same for the other algorithms, which keep a table of all distances.
          minimum: 0
        tasks:
          type: integer
          description: The streets that need service.
          minimum: 0
        warnings:
          type: array
          items:
            type: string
    Trace:
      type: object
      description: How the best plan improved.
      required:
      - points
      properties:
        points:
          type: array
          items:
            $ref: '#/components/schemas/TracePoint'
    TracePoint:
      type: object
      description: The best plan's figures at one moment.
      required:
      - elapsed_s
      - iteration
      - best_cost
      - vehicles
      properties:
        best_cost:
          $ref: '#/components/schemas/Amount'
          description: |-
            Under `vehicles_then_cost` it may rise when a vehicle is saved, and under a field such as `compact` when
            the shape improves.
        elapsed_s:
          type: number
          format: double
          description: Solving time so far.
        gap:
          type:
          - number
          - 'null'
          format: double
          description: 1 − `lower_bound` ÷ `best_cost`.
        iteration:
          type: integer
          format: int64
          minimum: 0
        lower_bound:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The lower bound, if there was one by then.
          - type: 'null'
        vehicles:
          type: integer
          minimum: 0
    Turns:
      type: object
      description: The rules at corners. Leaving the depot, a stop or a dump is no turn.
      properties:
        banned:
          type: array
          items:
            $ref: '#/components/schemas/Ban'
        left:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The cost of turning left.
          - type: 'null'
        left_time_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Seconds for turning left.
          - type: 'null'
        right:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The cost of turning right.
          - type: 'null'
        right_time_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Seconds for turning right.
          - type: 'null'
        u_turn:
          description: The cost of going straight back along the same street, or `"forbid"`.
        u_turn_time_s:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Seconds for a U-turn.
          - type: 'null'
    Unserved:
      type: object
      description: A required street or a stop that was left out.
      required:
      - street
      - reason
      properties:
        reason:
          type: string
          description: Why it is not served.
        stop:
          oneOf:
          - $ref: '#/components/schemas/Id'
            description: The id again, if it is a stop.
          - type: 'null'
        street:
          $ref: '#/components/schemas/Id'
          description: The id of the street, or of the stop.
    UploadForm:
      type: object
      description: An upload as a form.
      required:
      - file
      properties:
        file:
          type: string
          format: binary
          description: The network, in any format that arcroute reads.
        nodes:
          type:
          - string
          - 'null'
          format: binary
          description: 'For an edge list: a table of its nodes'' positions.'
        points:
          type:
          - string
          - 'null'
          format: binary
          description: A layer or a table of bins or addresses, each of which adds to its street or becomes a stop.
        serve:
          type:
          - string
          - 'null'
          format: binary
          description: A layer of lines or polygons that choose the streets to serve.
        settings:
          type:
          - string
          - 'null'
          description: 'A JSON object with the schema `Settings`: instance fields to lay over the file''s, and how to read it.'
    VehicleType:
      type: object
      description: One kind of vehicle. What it leaves out comes from the fleet, and from the instance's depot.
      required:
      - id
      properties:
        break:
          oneOf:
          - $ref: '#/components/schemas/Break'
          - type: 'null'
        capacity:
          oneOf:
          - $ref: '#/components/schemas/Capacity'
          - type: 'null'
        cost_factor:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'Multiplies the cost of a route''s steps, turns and dumps. Default: 1.'
          - type: 'null'
        depot:
          description: The node or position where its routes start.
        end_at:
          description: 'The node or position where routes end. Default: the depot.'
        fixed_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: 'What each route costs before it leaves. Default: 0.'
          - type: 'null'
        height_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes the streets whose `max_height_m` is lower.
          - type: 'null'
        id:
          $ref: '#/components/schemas/Id'
        max_route_cost:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: The most that one route may cost.
          - type: 'null'
        open_routes:
          type:
          - boolean
          - 'null'
          description: Routes end wherever their work ends.
        shift:
          oneOf:
          - $ref: '#/components/schemas/Window'
            description: A route leaves at the start and is back by the end.
          - type: 'null'
        vehicles:
          type:
          - integer
          - 'null'
          description: The most routes on one day. A type's limits its own, and the fleet's all together.
          minimum: 0
        weight_t:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes the streets whose `max_weight_t` is lower.
          - type: 'null'
        width_m:
          oneOf:
          - $ref: '#/components/schemas/Amount'
            description: Closes the streets whose `max_width_m` is lower.
          - type: 'null'
    Violation:
      type: object
      description: A rule that a plan breaks.
      required:
      - code
      - pointer
      - message
      properties:
        code:
          type: string
          description: A stable name for the rule, such as `over_capacity`.
        message:
          type: string
          description: What is wrong.
        pointer:
          type: string
          description: The place in the plan (RFC 6901).
    Window:
      type: array
      items:
        oneOf:
        - type: string
        - type: number
      description: A start and an end. Each is `HH:MM`, `HH:MM:SS` or seconds from midnight, and may pass `24:00`.
      maxItems: 2
      minItems: 2
  securitySchemes:
    api_key:
      type: http
      scheme: bearer
