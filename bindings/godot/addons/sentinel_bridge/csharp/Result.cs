using Godot;
using Godot.Collections;

namespace SentinelBridge.ForGodot
{
    /// <summary>How a request to the dongle ended. The editor's help for SentinelResult has the details.</summary>
    public sealed class Result
    {
        private readonly GodotObject result;

        /// <param name="result">A SentinelResult, such as one from the node's check_completed signal.</param>
        public Result(GodotObject result) => this.result = result;

        public bool Ok => result.Get("ok").AsBool();
        /// <summary>A check, ready to post to your server.</summary>
        public string Json => result.Get("json").AsString();
        public Array<Dictionary> Devices => result.Get("devices").AsGodotArray<Dictionary>();
        public Array<Dictionary> Findings => result.Get("findings").AsGodotArray<Dictionary>();
        public string ErrorCode => result.Get("error_code").AsString();
        public string ErrorMessage => result.Get("error_message").AsString();
        public bool Retryable => result.Get("retryable").AsBool();
    }
}
