extends HTTPRequest
## Talks to a game server such as examples/game-server.


## Returns the server's JSON object. A failure has a readable [code]message[/code].
func post(url: String, body: Dictionary) -> Dictionary:
	if request(url, ["Content-Type: application/json"], HTTPClient.METHOD_POST, JSON.stringify(body)) != OK:
		return {"message": "%s is not a URL that can be used. It should start with http:// or https://." % url}
	var response: Array = await request_completed
	if response[0] != RESULT_SUCCESS:
		return {"message": "The game server at %s did not answer. Is it running?" % url}
	var bytes: PackedByteArray = response[3]
	var json := JSON.new()
	if json.parse(bytes.get_string_from_utf8()) != OK or not json.data is Dictionary:
		return {"message": "%s answered with status %d and no JSON. Is that the game server?" % [url, response[1]]}
	return json.data
