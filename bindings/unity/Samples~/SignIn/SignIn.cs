using System;
using System.Collections;
using System.Text;
using UnityEngine;
using UnityEngine.Networking;

namespace SentinelBridge.Samples
{
    /// <summary>Add this to any object, start sentinel-bridge's example game server, and press Play.</summary>
    public sealed class SignIn : MonoBehaviour
    {
        public string ServerUrl = "http://127.0.0.1:8080";

        private string status = "";
        private bool busy;

        /// <summary>The fields of the server's replies that this screen uses.</summary>
        [Serializable]
        public sealed class Reply
        {
            public string challenge = "";
            public bool allowed;
            public string message = "";
        }

        private void OnGUI()
        {
            if (GUILayout.Button("Sign in with dongle") && !busy) StartCoroutine(Run());
            GUILayout.Label(status);
        }

        private IEnumerator Run()
        {
            busy = true;
            status = "Signing in...";
            yield return Attempt();
            busy = false;
        }

        private IEnumerator Attempt()
        {
            // The challenge comes first: the server refuses a check that is older than its challenge.
            var issued = new Reply();
            yield return Post("/challenge", "{}", issued);
            if (issued.challenge == "")
            {
                status = issued.message;
                yield break;
            }

            SentinelCheckOperation operation = SentinelDongle.RequestCheck();
            yield return operation;
            if (operation.Error != null)
            {
                status = operation.Error.Message;
                yield break;
            }

            // A challenge is base64url, so it needs no escaping.
            var verdict = new Reply();
            yield return Post("/sign-in", $"{{\"challenge\":\"{issued.challenge}\",\"check\":{operation.Check.ToJson()}}}", verdict);
            status = verdict.allowed ? "Welcome back." : verdict.message;
        }

        private IEnumerator Post(string path, string json, Reply reply)
        {
            using (var request = new UnityWebRequest(ServerUrl.Trim().TrimEnd('/') + path, "POST"))
            {
                request.uploadHandler = new UploadHandlerRaw(Encoding.UTF8.GetBytes(json));
                request.downloadHandler = new DownloadHandlerBuffer();
                request.SetRequestHeader("Content-Type", "application/json");
                request.timeout = 10;
                yield return request.SendWebRequest();
                // A refusal has an error status and a JSON body that says why.
                string body = request.downloadHandler.text ?? "";
                if (body.StartsWith("{", StringComparison.Ordinal)) JsonUtility.FromJsonOverwrite(body, reply);
                else reply.message = $"The game server at {request.url} gave no answer: {request.error}";
            }
        }
    }
}
