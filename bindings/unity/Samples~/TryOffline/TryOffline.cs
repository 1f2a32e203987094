using UnityEngine;

namespace SentinelBridge.Samples
{
    /// <summary>Add this to any object and press Play. It needs no dongle, no server and no settings.</summary>
    public sealed class TryOffline : MonoBehaviour
    {
        private string status = "";

        private void Start() => SentinelDongle.Configure(new SentinelOptions { PublisherId = "pub_demo", GameId = "game_demo", Simulate = true });

        private void OnGUI()
        {
            if (GUILayout.Button("Ask the dongle for a check")) Check();
            if (GUILayout.Button("Pull the dongle out")) SentinelDongle.Simulator.SetPlugged(false);
            if (GUILayout.Button("Plug it in")) SentinelDongle.Simulator.SetPlugged(true);
            GUILayout.Label(status);
        }

        private async void Check()
        {
            try
            {
                SentinelCheck check = await SentinelDongle.RequestCheckAsync();
                status = "Signed by " + check.DeviceId + ". Only a server can tell whether that device is real and not banned.";
            }
            catch (SentinelException error)
            {
                status = error.Code + ": " + error.Message;
            }
        }
    }
}
